package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.trust.Credentials;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Drops;

/** The members that this household knows of: those it is linked to, and a bounded number of others. */
final class Directory {
    /** Up to this many others, everyone links to everyone. */
    static final int SMALL_GROUP = 20;

    static final int MAX_ACQUAINTANCES = 16;

    /** A hub remembers the others, so as to send each member to its home hubs. */
    static final int MAX_HUBS_OF_HUB = 96;

    private static final int MAX_HUBS = 8;
    private static final int SMALL_AGAIN = 15;
    private static final int MAX_UNLINKED = 192;
    private static final int CLUSTER_VIEW = 20;
    private static final int MAX_TWINS = 6;
    private static final int MAX_UNREACHED = 16;
    private static final long CARD_LIFE_NANOS = MINUTES.toNanos(60);
    private static final long HEARSAY_NANOS = MINUTES.toNanos(10);

    private static final long PRUNING_GAP_NANOS = SECONDS.toNanos(5);

    private final Membership membership;
    private final Drops drops;
    private final Map<PeerId, Member> members = new LinkedHashMap<>();
    private final Set<Member> linked = new LinkedHashSet<>();
    private boolean knowsMany;
    private long prunedNanos = Member.LONG_AGO;
    private long heardLargeNanos = Member.LONG_AGO;

    Directory(Membership membership, Drops drops) {
        this.membership = membership;
        this.drops = drops;
    }

    Collection<Member> all() {
        return members.values();
    }

    /** Those with a link, lasting or not. */
    Set<Member> linked() {
        return linked;
    }

    List<Member> neighbours() {
        return linked.stream().filter(Member::isNeighbour).toList();
    }

    @Nullable
    Member get(PeerId id) {
        return members.get(id);
    }

    /** Null for this household itself, for a removed member, and when there is no room. */
    @Nullable
    Member getOrAdd(Key key, int depth, Card card) {
        PeerId id = key.id();
        Member member = members.get(id);
        if (member != null || id.equals(membership.self()) || membership.isRemoved(id)) {
            return member;
        }
        if (members.size() - linked.size() >= MAX_UNLINKED) {
            drops.count(Drops.Cause.DIRECTORY_FULL);
            return null;
        }
        member = new Member(id, key, depth, card);
        members.put(id, member);
        return member;
    }

    Member onLinked(Link link) {
        Credentials credentials = link.credentials();
        Card blank = new Card(false, false, false, List.of(), null, Profile.NONE);
        Member member = members.computeIfAbsent(link.peer(), id -> new Member(id, credentials.linkKey(), 1, blank));
        member.depth = credentials.depth();
        member.owner = credentials.isOwner();
        member.tie = new Tie(link);
        linked.add(member);
        return member;
    }

    void onUnlinked(Member member, Link link) {
        member.tie = null;
        member.heardNanos = link.heardNanos();
        member.pastRoundTripNanos = link.roundTripNanos();
        member.pastBytesIn += link.bytesIn();
        member.pastBytesOut += link.bytesOut();
        linked.remove(member);
    }

    /** Takes in gossip. What a member says of itself over a link counts for more. */
    @Nullable
    Member learn(Contact contact, Member from, long nowNanos) {
        Member member = getOrAdd(contact.key(), contact.depth(), contact.card());
        if (member == null) {
            return null;
        }
        long ageNanos = SECONDS.toNanos(contact.ageSeconds());
        boolean moved = !contact.card().addresses().equals(member.card.addresses());
        if (member.tie == null && ageNanos < member.cardAgeNanos(nowNanos)) {
            // A hub that has failed is passed over while there are others, so only news of it can bring it back.
            if (contact.card().hub() && nowNanos - ageNanos > member.retryNanos) {
                member.failures = 0;
            }
            member.card = contact.card();
            member.depth = contact.depth();
            member.cardNanos = nowNanos - ageNanos;
        }
        if (contact.linked()) {
            if (member.failures > 0 && (moved || !from.id.equals(member.referrer))) {
                member.retryNanos = Math.min(member.retryNanos, nowNanos);
            }
            member.referrer = from.id;
        }
        return member;
    }

    void learnOwnCard(Member member, Card card, long nowNanos) {
        member.card = card;
        member.cardNanos = nowNanos;
    }

    void forget(Member member) {
        if (member.tie == null) {
            members.remove(member.id);
        }
    }

    /** Whether its card is good enough to pass on. */
    static boolean isCurrent(Member member, long nowNanos) {
        return member.failures == 0 && member.cardAgeNanos(nowNanos) < CARD_LIFE_NANOS;
    }

    List<Member> hubs() {
        return members.values().stream().filter(member -> member.card.hub()).toList();
    }

    List<Member> currentHubs(long nowNanos) {
        return members.values().stream()
                .filter(member -> member.card.hub() && isCurrent(member, nowNanos))
                .toList();
    }

    boolean knowsMany() {
        return knowsMany;
    }

    void onHeardLarge(long nowNanos) {
        heardLargeNanos = nowNanos;
    }

    /** A household with no link at all tries everyone it knows. */
    boolean isLarge(long nowNanos) {
        return knowsMany || (nowNanos - heardLargeNanos < HEARSAY_NANOS && !linked.isEmpty());
    }

    /** The nearest to each of a profile's interests, taking turns. */
    static List<Member> closest(List<Member> candidates, Profile profile, int count) {
        List<List<Member>> rankings = new ArrayList<>();
        for (ServiceKey service : profile.interests()) {
            rankings.add(Ranking.lowest(
                    candidates, member -> true, member -> member.profile().distanceTo(service), count));
        }
        Set<Member> closest = new LinkedHashSet<>();
        for (int place = 0; place < candidates.size() && closest.size() < count; place++) {
            for (List<Member> ranking : rankings) {
                closest.add(ranking.get(place));
            }
            if (rankings.isEmpty()) {
                closest.add(candidates.get(place));
            }
        }
        return closest.stream().limit(count).toList();
    }

    /** The members to call after a restart: neighbours before others, and first those who can be called directly. */
    List<Member> acquaintances() {
        return members.values().stream()
                .filter(member -> member.acquainted)
                .sorted(Comparator.comparing((Member member) -> !member.isNeighbour())
                        .thenComparing(member -> !member.card.open())
                        .thenComparingLong(member -> member.isNeighbour() ? 0 : -member.heardNanos))
                .limit(MAX_ACQUAINTANCES)
                .toList();
    }

    /** Forgets whoever is in none of the views, and judges the group's size. */
    void prune(Card ownCard, Predicate<Member> needed, long nowNanos) {
        // Ranking everyone is too dear to do for each piece of news.
        if (knowsMany
                && nowNanos - prunedNanos < PRUNING_GAP_NANOS
                && members.size() - linked.size() < MAX_UNLINKED * 3 / 4) {
            members.values().removeIf(member -> member.tie == null && membership.isRemoved(member.id));
            return;
        }
        prunedNanos = nowNanos;
        Profile own = ownCard.profile();
        List<Member> current = new ArrayList<>();
        int present = 0;
        for (Member member : members.values()) {
            present += isCurrent(member, nowNanos) ? 1 : 0;
            if (member.tie == null && isCurrent(member, nowNanos)) {
                current.add(member);
            }
        }
        knowsMany = present > (knowsMany ? SMALL_AGAIN : SMALL_GROUP);
        current.sort(Comparator.comparingLong(member -> member.cardAgeNanos(nowNanos)));
        Set<Member> kept = new HashSet<>(acquaintances());
        List<Member> fresh = knowsMany
                ? current.stream()
                        .filter(member -> member.hasFreshProfile(nowNanos))
                        .toList()
                : current;
        kept.addAll(closest(fresh, own, CLUSTER_VIEW));
        current.stream()
                .filter(member -> member.card.hub())
                .limit(ownCard.hub() ? MAX_HUBS_OF_HUB : MAX_HUBS)
                .forEach(kept::add);
        kept.addAll(HubChoice.homesAndHeir(currentHubs(nowNanos), own));
        // Gossip goes on naming a hub that has gone for as long as its card lives.
        hubs().stream()
                .filter(hub -> hub.failures > 0 && hub.cardAgeNanos(nowNanos) < CARD_LIFE_NANOS)
                .limit(MAX_HUBS)
                .forEach(kept::add);
        fresh.stream()
                .filter(member -> member.profile().hasTwinOf(own))
                .limit(MAX_TWINS)
                .forEach(kept::add);
        // Those who did not answer are remembered for a while, or gossip would have them called again at once.
        members.values().stream()
                .filter(member -> member.failures > 0 && member.cardAgeNanos(nowNanos) < HEARSAY_NANOS)
                .sorted(Comparator.comparingLong(member -> -member.retryNanos))
                .limit(MAX_UNREACHED)
                .forEach(kept::add);
        members.values()
                .removeIf(member -> member.tie == null
                        && (membership.isRemoved(member.id) || !(kept.contains(member) || needed.test(member))));
    }
}
