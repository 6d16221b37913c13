package org.mendcast.bridge.live;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.ToIntFunction;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.pool.Priority;
import org.mendcast.bridge.pool.TunerPool;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.engine.frames.ServiceNames;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.Lender;

/**
 * Turns other members' wishes into claims on the household's tuners. A channel of a multiplex that is tuned anyway
 * rides along as a passenger. One that a member receives damaged is worth an idle tuner, at a rank below everything
 * that the household itself watches. Call it under the engine lock.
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
    Map<Integer, Priority> claims(boolean allowed, long nowNanos) {
        wishes.values().removeIf(wish -> !allowed || nowNanos >= wish.lapsesNanos);
        Map<Integer, Priority> claims = new HashMap<>();
        List<ServiceKey> unknown = new ArrayList<>();
        for (Priority claim : List.of(Priority.LENT, Priority.PASSENGER)) {
            wishes.forEach((service, wish) -> {
                boolean damaged = nowNanos < wish.damagedUntilNanos;
                if (damaged != (claim == Priority.LENT)) {
                    return;
                }
                List<LineupEntry> carriers = lineup.carrying(service);
                if (carriers.isEmpty() && damaged) {
                    unknown.add(service);
                }
                carriers.stream()
                        .filter(entry -> entry.sources().stream().anyMatch(pool::isTuned))
                        .findFirst()
                        .or(() -> carriers.stream()
                                .filter(entry -> damaged
                                        && entry.playableSources().stream().anyMatch(it -> pool.couldTune(it, claim)))
                                .findFirst())
                        .ifPresent(entry -> grant(claims, entry, claim, wish));
            });
        }
        wishesByName.values().removeIf(wish -> !allowed || nowNanos >= wish.lapsesNanos);
        wishesByName.forEach((entryId, wish) -> lineup.byId(entryId)
                .filter(entry -> entry.playableSources().stream()
                        .anyMatch(it -> pool.isTuned(it) || pool.couldTune(it, Priority.LENT)))
                .ifPresent(entry -> grant(claims, entry, Priority.LENT, wish)));
        survey.lookFor(unknown, nowNanos);
        return claims;
    }

    private void grant(Map<Integer, Priority> claims, LineupEntry entry, Priority claim, Wish wish) {
        if (claims.size() < MAX_CHANNELS) {
            claims.putIfAbsent(entry.id(), claim);
        } else if (!wish.refused) {
            wish.refused = true;
            refusedChannels.incrementAndGet();
        }
    }
}
