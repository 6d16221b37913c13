package org.mendcast.bridge.live;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.settings.internal.Standby;
import org.mendcast.engine.frames.ServiceNames;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.Lender;

/**
 * Turns other members' wishes into claims on the household's tuners. A channel of a multiplex that is tuned anyway
 * rides along as a passenger. One that a member receives damaged is worth an idle tuner, and so at a lower priority is
 * one for which a member has asked this household to stand by. Call it under the engine lock.
 */
final class Lending implements Lender {
    /** Further wishes are ignored and counted until one of these has lapsed. */
    static final int MAX_WISHES = 256;

    /** Each costs about as much processor time and memory as a watched channel. Damaged members come first. */
    static final int MAX_CHANNELS = 6;

    /** Members repeat a wish at least every 16 s, and one repetition may get lost. */
    static final long WISH_NANOS = TimeUnit.SECONDS.toNanos(35);

    /** A tuner that starts only with the fade comes too late for it, so it stays for the next one. */
    static final long DAMAGE_NANOS = TimeUnit.MINUTES.toNanos(2);

    private final Lineup lineup;
    private final TunerPool pool;
    private final Survey survey;
    private final LongSupplier clock;
    private final AtomicLong ignoredWishes;
    private final AtomicLong refusedChannels;
    private final Map<ServiceKey, Wish> wishes = new LinkedHashMap<>();

    /** From members on other transmitters, by the id of a lineup entry. */
    private final Map<Integer, Wish> wishesByName = new LinkedHashMap<>();

    private static final class Wish {
        long lapsesNanos;
        long damagedUntilNanos;
        boolean refused;

        /** The member that has chosen this household to stand by, and until when. */
        @Nullable
        PeerId standbyFor;

        long standbyUntilNanos;

        Priority worth(Standby standby, long nowNanos) {
            if (standby != Standby.NEVER && nowNanos < damagedUntilNanos) {
                return Priority.LENT;
            }
            return standby == Standby.ALWAYS && standbyFor != null && nowNanos < standbyUntilNanos
                    ? Priority.LENT_STANDBY
                    : Priority.PASSENGER;
        }
    }

    /**
     * Why a channel is kept open.
     *
     * @param service that members asked for; null if they asked by name
     */
    record Claim(Priority priority, @Nullable ServiceKey service) {
        boolean isServedBy(Source source) {
            return service == null
                    || (source.channel().asBroadcast() && source.service().equals(Optional.of(service)));
        }
    }

    Lending(Lineup lineup, TunerPool pool, Overflows overflows, LongSupplier clock) {
        this.clock = clock;
        this.lineup = lineup;
        this.pool = pool;
        survey = new Survey(pool, lineup);
        ignoredWishes = overflows.counter("lending_wishes");
        refusedChannels = overflows.counter("lending_channels");
    }

    @Override
    public void onWanted(ServiceKey service, boolean mayTune) {
        if (wishes.size() >= MAX_WISHES && !wishes.containsKey(service)) {
            ignoredWishes.incrementAndGet();
            return;
        }
        Wish wish = wishes.computeIfAbsent(service, unused -> new Wish());
        long nowNanos = clock.getAsLong();
        wish.lapsesNanos = nowNanos + WISH_NANOS;
        if (mayTune) {
            wish.damagedUntilNanos = nowNanos + DAMAGE_NANOS;
        }
    }

    @Override
    public void onStandbyWanted(ServiceKey service, PeerId member, boolean wanted) {
        Wish wish = wishes.get(service);
        if (wish != null && (wanted || member.equals(wish.standbyFor))) {
            wish.standbyFor = wanted ? member : null;
            wish.standbyUntilNanos = clock.getAsLong() + WISH_NANOS;
        }
    }

    /** A member receives a service of this name damaged, perhaps from another transmitter. */
    void onWantedByName(String serviceName) {
        ToIntFunction<LineupEntry> likeness =
                entry -> ServiceNames.likeness(entry.listing().name(), serviceName);
        lineup.entries().stream()
                .filter(entry -> entry.present() && likeness.applyAsInt(entry) > 0)
                .max(Comparator.comparingInt(likeness))
                .ifPresent(entry -> {
                    if (wishesByName.size() >= MAX_WISHES && !wishesByName.containsKey(entry.id())) {
                        ignoredWishes.incrementAndGet();
                    } else {
                        Wish wish = wishesByName.computeIfAbsent(entry.id(), unused -> new Wish());
                        wish.lapsesNanos = clock.getAsLong() + WISH_NANOS;
                    }
                });
    }

    /** The channels to keep open for others now, each with its claim, by the id of its lineup entry. */
    Map<Integer, Claim> claims(boolean allowed, Standby standby, long nowNanos) {
        wishes.values().removeIf(wish -> !allowed || nowNanos >= wish.lapsesNanos);
        wishesByName.values().removeIf(wish -> !allowed || nowNanos >= wish.lapsesNanos);
        Map<Integer, Claim> claims = new HashMap<>();
        List<ServiceKey> unknown = new ArrayList<>();
        for (Priority priority : List.of(Priority.LENT, Priority.LENT_STANDBY, Priority.PASSENGER)) {
            wishes.forEach((service, wish) -> {
                if (wish.worth(standby, nowNanos) != priority) {
                    return;
                }
                List<LineupEntry> carriers = lineup.carrying(service);
                if (carriers.isEmpty() && priority != Priority.PASSENGER) {
                    unknown.add(service);
                }
                grant(claims, carriers, new Claim(priority, service), wish);
            });
        }
        Claim byName = new Claim(standby == Standby.NEVER ? Priority.PASSENGER : Priority.LENT, null);
        wishesByName.forEach(
                (entryId, wish) -> grant(claims, lineup.byId(entryId).stream().toList(), byName, wish));
        survey.lookFor(unknown, nowNanos);
        return claims;
    }

    /** To a channel that is tuned already, or else to one that could be. */
    private void grant(Map<Integer, Claim> claims, List<LineupEntry> carriers, Claim claim, Wish wish) {
        Optional<LineupEntry> entry = firstWith(carriers, claim, pool::isTuned)
                .or(() -> firstWith(
                        carriers,
                        claim,
                        it -> claim.priority() != Priority.PASSENGER && pool.couldTune(it, claim.priority())));
        if (entry.isPresent() && claims.size() < MAX_CHANNELS) {
            claims.putIfAbsent(entry.get().id(), claim);
        } else if (entry.isPresent() && !wish.refused) {
            wish.refused = true;
            refusedChannels.incrementAndGet();
        }
    }

    private static Optional<LineupEntry> firstWith(List<LineupEntry> entries, Claim claim, Predicate<Source> usable) {
        return entries.stream()
                .filter(entry -> entry.playableSources().stream()
                        .filter(claim::isServedBy)
                        .anyMatch(usable))
                .findFirst();
    }
}
