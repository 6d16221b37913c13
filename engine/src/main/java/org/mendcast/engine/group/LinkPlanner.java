package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.random.RandomGenerator;
import org.mendcast.engine.link.ServiceKey;

/** Chooses the members that this household wants lasting links to. */
final class LinkPlanner {
    /*
     * A small group links everyone to everyone. In a large one each member wants, in this order:
     *
     *  - two hubs, so that it can lose either;
     *  - if it cannot be called directly, an anchor that can;
     *  - two members picked at random. Helpers alone would split the group into one island a service. A graph in
     *    which every node picks two others at random almost surely has no node whose exit splits it;
     *  - helpers for each service, by what they have tuned, then by round trip and hops to a clean copy;
     *  - a few who watch the same service from another transmitter;
     *  - members who were sent by a hub, for long enough that they can want the link themselves.
     *
     * The round trip to a member is unknown until it is linked, so it is taken as average. A helper that is clearly
     * slower than that is swapped for an untried one, and links drift towards near members until they settle.
     */

    static final int MIN_LINKS = 4;
    static final int HELPERS_PER_SERVICE = 6;
    private static final int MAX_HELPERS = 12;
    private static final int MAX_WANTED = 20;
    private static final int HUBS = 2;
    private static final int RANDOM_LINKS = 2;
    private static final int TWINS = 2;

    // What each of these is worth, in milliseconds of round trip.
    private static final long MUST_SHARE_MULTIPLEX_MILLIS = 500;
    private static final long MUST_TUNE_MILLIS = 1000;
    private static final long RELAYED_MILLIS = 20;
    private static final long HOP_MILLIS = 15;
    private static final long LINKED_MILLIS = 50;
    private static final long WANTED_MILLIS = 30;
    private static final int HOPS_THAT_COUNT = 4;

    private final Directory directory;
    private final Self self;
    private final Cyclon cyclon;
    private final RandomGenerator random;
    private final Set<Member> randomLinks = new LinkedHashSet<>();
    private long usualRoundTripNanos;

    LinkPlanner(Directory directory, Self self, Cyclon cyclon, RandomGenerator random) {
        this.directory = directory;
        this.self = self;
        this.cyclon = cyclon;
        this.random = random;
    }

    Set<Member> plan(long nowNanos) {
        List<Member> candidates = directory.all().stream()
                .filter(member -> member.mayCall(nowNanos))
                .toList();
        usualRoundTripNanos = (long) directory.linked().stream()
                .mapToLong(Member::roundTripNanos)
                .filter(nanos -> nanos > 0)
                .average()
                .orElse(0);
        Set<Member> wanted = new LinkedHashSet<>();
        if (!directory.isLarge(nowNanos)) {
            wanted.addAll(best(candidates, member -> true, this::cost, MAX_WANTED));
            return wanted;
        }
        wanted.addAll(best(candidates, member -> member.card.hub(), this::cost, HUBS));
        if (self.anchor() != null) {
            wanted.add(self.anchor());
        } else if (!self.card().open() && wanted.isEmpty()) {
            wanted.addAll(best(candidates, member -> member.card.open(), this::cost, 1));
        }
        wanted.addAll(randomLinks(nowNanos));
        List<Member> fresh = candidates.stream()
                .filter(member -> member.hasFreshProfile(nowNanos))
                .toList();
        List<ServiceKey> services = self.profile().services();
        for (ServiceKey service : services) {
            wanted.addAll(best(
                    fresh,
                    member -> member.profile().distanceTo(service) < Profile.ELSEWHERE,
                    member -> helperCost(member, service),
                    Math.min(HELPERS_PER_SERVICE, MAX_HELPERS / services.size())));
        }
        wanted.addAll(best(fresh, member -> member.profile().hasTwinOf(self.profile()), this::cost, TWINS));
        if (services.isEmpty()) {
            // An idle member is found as a lender only if viewers on its transmitter know of it.
            for (ServiceKey multiplex : self.profile().interests()) {
                wanted.addAll(best(
                        fresh, member -> member.profile().distanceTo(multiplex) < Profile.ELSEWHERE, this::cost, 2));
            }
        }
        wanted.addAll(
                best(fresh, member -> nowNanos < member.seekingUntilNanos, this::cost, MAX_WANTED - wanted.size()));
        wanted.addAll(best(candidates, member -> !wanted.contains(member), this::cost, MIN_LINKS - wanted.size()));
        return wanted;
    }

    private Set<Member> randomLinks(long nowNanos) {
        Predicate<Member> unfit = member -> member.failures > 0 || !member.mayCall(nowNanos) || member.card.hub();
        randomLinks.removeIf(unfit.or(member -> !member.equals(directory.get(member.id))));
        if (randomLinks.size() < RANDOM_LINKS) {
            List<Member> sample = new ArrayList<>(cyclon.view());
            sample.removeIf(unfit.or(randomLinks::contains));
            randomLinks.addAll(Cyclon.pick(sample, RANDOM_LINKS - randomLinks.size(), random));
        }
        return randomLinks;
    }

    private static List<Member> best(
            List<Member> among, Predicate<Member> fit, ToLongFunction<Member> cost, int count) {
        return count <= 0
                ? List.of()
                : among.stream()
                        .filter(fit)
                        .sorted(Comparator.comparingLong(cost))
                        .limit(count)
                        .toList();
    }

    private long helperCost(Member member, ServiceKey service) {
        long distance = member.profile().distanceTo(service);
        long tuning = distance >= Profile.SAME_TRANSMITTER ? MUST_TUNE_MILLIS : MUST_SHARE_MULTIPLEX_MILLIS;
        return cost(member)
                + (distance < Profile.SAME_MULTIPLEX ? 0 : tuning)
                + HOP_MILLIS * Math.min(member.profile().hopsTo(service), HOPS_THAT_COUNT);
    }

    private long cost(Member member) {
        long roundTripNanos = member.roundTripNanos() > 0 ? member.roundTripNanos() : usualRoundTripNanos;
        return roundTripNanos / MILLISECONDS.toNanos(1)
                + (member.isNeighbour() && !member.isDirect() ? RELAYED_MILLIS : 0)
                + MUST_TUNE_MILLIS * Math.min(member.failures, 2)
                - (member.isNeighbour() ? LINKED_MILLIS : 0)
                - (member.wanted ? WANTED_MILLIS : 0);
    }
}
