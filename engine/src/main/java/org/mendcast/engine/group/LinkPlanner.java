package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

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
     *  - two hubs, so that it can lose either; see HubChoice;
     *  - if it cannot be called directly, an anchor that can;
     *  - two members picked at random, if it lacks a hub or is one. Helpers alone would split the group into one
     *    island a service. A graph in which every node picks two others at random almost surely has no node whose
     *    exit splits it, and a member that hangs on two of its nodes adds none;
     *  - helpers for each service, by what they have tuned, then by round trip and hops to a clean copy. Their places
     *    follow need: two while reception is clean, and six or seven from the moment that it is not, some of which go
     *    to those who watch the same service from another transmitter;
     *  - members who were sent by a hub, for long enough that they can want the link themselves.
     *
     * The round trip to a member is unknown until it is linked, so it is taken as average. A helper that is clearly
     * slower than that is swapped for an untried one, and links drift towards near members until they settle.
     * Such swaps, and calls to further members who would first have to tune, wait for the Allowance.
     */

    static final int MIN_LINKS = 4;
    static final int HELPERS_PER_SERVICE = 6;

    /** With its own copy, enough for a majority. */
    static final int HELPERS_WHILE_CLEAN = 2;

    private static final Places FOR_CLEAN_SERVICE = new Places(HELPERS_WHILE_CLEAN, HELPERS_WHILE_CLEAN);
    private static final Places FOR_DAMAGED_SERVICE = new Places(HELPERS_PER_SERVICE, 7);
    private static final Places FOR_TWINS = new Places(1, 2);
    private static final Places FOR_IDLE_LENDER = new Places(1, 2);
    private static final int MAX_HELPERS = 12;
    private static final int MAX_WANTED = 20;
    private static final int RANDOM_LINKS = 2;

    /** Where some have gone others have too, and each call in vain takes five seconds. */
    private static final int SPARE_CALLS = 4;

    // What each of these is worth, in milliseconds of round trip.
    private static final long MUST_SHARE_MULTIPLEX_MILLIS = 500;
    private static final long MUST_TUNE_MILLIS = 1000;
    private static final long RELAYED_MILLIS = 100;
    private static final long UNAFFORDABLE_MILLIS = 300;
    private static final long RELAYED_CALL_MILLIS = 40;
    private static final long CARD_MINUTE_MILLIS = 10;
    private static final long HOP_MILLIS = 15;
    private static final long LINKED_MILLIS = 50;
    private static final long WANTED_MILLIS = 30;
    private static final long MUTUAL_MILLIS = 120;
    private static final int HOPS_THAT_COUNT = 4;
    private static final int MINUTES_THAT_COUNT = 5;

    /** @param needed so many are called at once, whatever is owed */
    private record Places(int needed, int most) {
        Places within(int limit) {
            return new Places(Math.min(needed, limit), Math.min(most, limit));
        }
    }

    private final Directory directory;
    private final Self self;
    private final HubChoice hubs;
    private final Cyclon cyclon;
    private final RandomGenerator random;
    private final Set<Member> randomLinks = new LinkedHashSet<>();
    private long usualRoundTripNanos;
    private long nowNanos;
    private boolean spare;
    private boolean waiting;

    LinkPlanner(Directory directory, Self self, HubChoice hubs, Cyclon cyclon, RandomGenerator random) {
        this.directory = directory;
        this.self = self;
        this.hubs = hubs;
        this.cyclon = cyclon;
        this.random = random;
    }

    /**
     * @param spare the {@link Allowance} has room
     * @param searching better helpers than those it knows may be named in a moment
     */
    Set<Member> plan(boolean spare, boolean searching, long nowNanos) {
        this.spare = spare;
        this.waiting = searching && directory.linked().size() >= MIN_LINKS;
        this.nowNanos = nowNanos;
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
            wanted.addAll(Ranking.lowest(candidates, member -> true, this::cost, MAX_WANTED));
            return wanted;
        }
        wanted.addAll(hubs.chosen());
        boolean held = hubs.areAlive() && !self.card().hub();
        if (self.anchor() != null) {
            wanted.add(self.anchor());
        } else if (!self.card().open() && wanted.isEmpty()) {
            wanted.addAll(Ranking.lowest(candidates, member -> member.card.open(), this::cost, 1));
        }
        wanted.addAll(randomLinks(held ? 0 : RANDOM_LINKS));
        boolean guided = hubs.areLinked();
        List<Member> fresh = candidates.stream()
                .filter(member -> nowNanos < member.overdueNanos)
                .filter(member ->
                        guided && !member.wanted ? member.hasNewProfile(nowNanos) : member.hasFreshProfile(nowNanos))
                .toList();
        addHelpers(wanted, fresh);
        wanted.addAll(Ranking.lowest(
                fresh, member -> nowNanos < member.seekingUntilNanos, this::cost, MAX_WANTED - wanted.size()));
        List<Member> neighbours = directory.neighbours();
        boolean struggling =
                neighbours.size() < MIN_LINKS && directory.all().stream().anyMatch(member -> member.failures > 0);
        makeUpTo(struggling ? MIN_LINKS + SPARE_CALLS : MIN_LINKS, wanted, candidates, member -> member.failures == 0);
        // A call may fail, so no link is let go for one that is still being made.
        makeUpTo(MIN_LINKS, wanted, neighbours, Member::isNeighbour);
        return wanted;
    }

    private void makeUpTo(int number, Set<Member> wanted, List<Member> among, Predicate<Member> counts) {
        int missing = number - (int) wanted.stream().filter(counts).count();
        wanted.addAll(Ranking.lowest(among, member -> !wanted.contains(member), this::cost, missing));
    }

    private void addHelpers(Set<Member> wanted, List<Member> fresh) {
        List<ServiceKey> services = self.profile().services();
        if (services.isEmpty()) {
            // An idle member is found as a lender only if viewers on its transmitter know of it.
            for (ServiceKey multiplex : self.profile().interests()) {
                wanted.addAll(fill(FOR_IDLE_LENDER, fresh, member -> canHelp(member, multiplex), this::cost));
            }
            return;
        }
        List<Member> twins = services.stream().anyMatch(self::isDamaged)
                ? fill(FOR_TWINS, fresh, member -> member.profile().hasTwinOf(self.profile()), this::cost)
                : List.of();
        wanted.addAll(twins);
        for (ServiceKey service : services) {
            Places places = self.isDamaged(service) ? FOR_DAMAGED_SERVICE : FOR_CLEAN_SERVICE;
            int room = Math.min(
                    Math.max(HELPERS_PER_SERVICE, places.most() - twins.size()), MAX_HELPERS / services.size());
            wanted.addAll(helpers(service, places.within(room), fresh));
        }
    }

    /** One who does not watch the service is worth a call at once only while there are few helpers of any kind. */
    private List<Member> helpers(ServiceKey service, Places places, List<Member> fresh) {
        Predicate<Member> watching = member -> member.profile().isWatching(service);
        Predicate<Member> able =
                watching.or(member -> canHelp(member, service) && (!waiting || member.wanted || member.isNeighbour()));
        Predicate<Member> worthwhile = member -> isAffordable(member)
                || watching.test(member)
                || (self.isDamaged(service) && member.profile().distanceTo(service) < Profile.SAME_TRANSMITTER);
        ToLongFunction<Member> cost = member -> helperCost(member, service);
        List<Member> helpers = fill(places, fresh, worthwhile.and(able), cost);
        int fewest = Math.min(places.needed(), MIN_LINKS);
        return helpers.size() >= fewest ? helpers : fill(places.within(fewest), fresh, able, cost);
    }

    private static boolean canHelp(Member member, ServiceKey service) {
        return member.profile().distanceTo(service) < Profile.ELSEWHERE;
    }

    private List<Member> randomLinks(int count) {
        Predicate<Member> unfit = member -> member.failures > 0 || !member.mayCall(nowNanos) || member.card.hub();
        randomLinks.removeIf(unfit.or(member -> !member.equals(directory.get(member.id))));
        if (randomLinks.size() < count) {
            List<Member> sample = new ArrayList<>(cyclon.view());
            sample.removeIf(unfit.or(randomLinks::contains));
            Cyclon.pick(sample, sample.size(), random).stream()
                    .sorted(Comparator.comparing(this::needsRelay))
                    .limit(count - randomLinks.size())
                    .forEach(randomLinks::add);
        }
        return randomLinks.stream().limit(count).toList();
    }

    private List<Member> fill(Places places, List<Member> among, Predicate<Member> fit, ToLongFunction<Member> cost) {
        List<Member> chosen = new ArrayList<>();
        for (Member member : Ranking.lowest(among, fit, cost, among.size())) {
            if (chosen.size() < (isAffordable(member) ? places.most() : places.needed())) {
                chosen.add(member);
            }
        }
        return chosen;
    }

    private boolean isAffordable(Member member) {
        return spare || member.wanted || member.isNeighbour();
    }

    private boolean needsRelay(Member member) {
        return !member.isDirect() && self.card().needsRelayTo(member.card);
    }

    private long helperCost(Member member, ServiceKey service) {
        long distance = member.profile().distanceTo(service);
        long tuning = distance >= Profile.SAME_TRANSMITTER ? MUST_TUNE_MILLIS : MUST_SHARE_MULTIPLEX_MILLIS;
        int hops = self.isDamaged(service) ? member.profile().hopsTo(service) : 0;
        return cost(member)
                + (distance < Profile.SAME_MULTIPLEX ? 0 : tuning)
                + HOP_MILLIS * Math.min(hops, HOPS_THAT_COUNT);
    }

    private long cost(Member member) {
        long roundTripNanos = member.roundTripNanos() > 0 ? member.roundTripNanos() : usualRoundTripNanos;
        return roundTripNanos / MILLISECONDS.toNanos(1)
                + (needsRelay(member) ? RELAYED_MILLIS : 0)
                + (isAffordable(member) ? 0 : UNAFFORDABLE_MILLIS)
                + (member.tie != null || member.wanted || member.card.open() ? 0 : RELAYED_CALL_MILLIS)
                + CARD_MINUTE_MILLIS
                        * Math.min(NANOSECONDS.toMinutes(member.cardAgeNanos(nowNanos)), MINUTES_THAT_COUNT)
                + MUST_TUNE_MILLIS * Math.min(member.failures, 2)
                - (member.isNeighbour() ? LINKED_MILLIS : 0)
                - (member.wantsLink() ? MUTUAL_MILLIS : 0)
                - (member.wanted ? WANTED_MILLIS : 0);
    }
}
