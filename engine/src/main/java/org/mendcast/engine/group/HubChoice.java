package org.mendcast.engine.group;

import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.link.PeerId;

/** Chooses a member's two hubs. */
final class HubChoice {
    /*
     * Hubs share nothing about their members. If members chose among them freely, each hub would know an ever smaller
     * share of a service's viewers as the group grew, and a search would take ever more calls. So each transmitter
     * has two home hubs, which every member works out alike by rendezvous hashing (Thaler and Ravishankar, 1998), and
     * each member keeps a link to one of them. Two questions then reach all viewers on a transmitter, in a group of
     * any size. The other hub is any other, which mixes the transmitters: it joins them into one group, and lets a
     * hub name viewers on other transmitters.
     */

    static final int HUBS = 2;
    private static final int HOMES = 2;
    private static final long MIXER = 0x9E37_79B9_7F4A_7C15L;

    private final PeerId self;
    private List<Member> chosen = List.of();

    HubChoice(PeerId self) {
        this.self = self;
    }

    /** The home hub first. */
    List<Member> chosen() {
        return chosen;
    }

    /** Whether it has both, or has no reason to doubt that it soon will. */
    boolean areAlive() {
        return chosen.size() == HUBS && chosen.stream().allMatch(hub -> hub.failures == 0);
    }

    /** Whether it has both, and so need not find its way by gossip. */
    boolean areLinked() {
        return chosen.size() == HUBS && chosen.stream().allMatch(Member::isNeighbour);
    }

    /** Keeps to the hubs that it has where it can, since a move costs a call. */
    void choose(List<Member> hubs, Profile profile, long nowNanos) {
        List<Member> homes = homes(hubs, profile);
        List<Member> callable =
                hubs.stream().filter(hub -> hub.mayCall(nowNanos)).toList();
        List<Member> next = new ArrayList<>(Ranking.lowest(callable, homes::contains, this::reluctance, 1));
        next.addAll(Ranking.lowest(
                callable, hub -> hub.failures == 0 && !homes.contains(hub), this::reluctance, HUBS - next.size()));
        next.addAll(Ranking.lowest(callable, hub -> !next.contains(hub), hub -> hub.failures, HUBS - next.size()));
        chosen = next;
    }

    private long reluctance(Member hub) {
        return chosen.contains(hub) ? Long.MIN_VALUE : weight(hub.id, self.bits());
    }

    /** The home hubs of a member with this profile, among those given. One that lends nothing has none. */
    static List<Member> homes(List<Member> hubs, Profile profile) {
        return first(HOMES, hubs, profile);
    }

    /** With the hub that takes over when one of them goes, so that all agree on that too. */
    static List<Member> homesAndHeir(List<Member> hubs, Profile profile) {
        return first(HOMES + 1, hubs, profile);
    }

    private static List<Member> first(int count, List<Member> hubs, Profile profile) {
        if (profile.multiplexes().isEmpty()) {
            return List.of();
        }
        int transmitter = profile.multiplexes().get(0);
        return Ranking.lowest(hubs, hub -> hub.failures == 0, hub -> weight(hub.id, transmitter), count);
    }

    static long weight(PeerId hub, long key) {
        long mixed = (hub.bits() + key) * MIXER;
        return ((mixed ^ (mixed >>> 32)) * MIXER) >>> 1;
    }
}
