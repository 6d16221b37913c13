package org.mendcast.engine.merge;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import org.mendcast.engine.ts.TsPacket;

/** A strip's entries sorted by PID, each PID's in their order. A place in that sorting is a rank. */
final class Tracks {
    private static final int SILENCE_REACH = 8;

    /** By rank, the entry's index in the strip. */
    int[] index = new int[0];

    /** By rank, the entry's key. */
    long[] key = new long[0];

    /** By index in the strip, the entry's rank. */
    int[] rank = new int[0];

    /** By rank, the entry's span, where {@link #date} has been called. */
    long[] earliest = new long[0];

    long[] latest = new long[0];

    Strip strip = new Strip(0);

    private final int[] from = new int[TsPacket.PID_COUNT];
    private final int[] to = new int[TsPacket.PID_COUNT];
    private int[] pids = new int[16];
    private int pidCount;
    private final BitSet pcrPids = new BitSet();

    void reserve(int entries) {
        index = new int[entries];
        key = new long[entries];
        rank = new int[entries];
        earliest = new long[entries];
        latest = new long[entries];
    }

    void sort(Strip strip) {
        this.strip = strip;
        if (index.length < strip.size) {
            reserve(strip.size * 3 / 2);
        }
        for (int n = 0; n < pidCount; n++) {
            from[pids[n]] = 0;
            to[pids[n]] = 0;
        }
        pidCount = 0;
        pcrPids.clear();
        for (int i = 0; i < strip.size; i++) {
            int pid = PacketKey.pid(strip.keys[i]);
            if (PacketKey.hasPcr(strip.keys[i])) {
                pcrPids.set(pid);
            }
            if (to[pid]++ == 0) {
                pids = pidCount < pids.length ? pids : Arrays.copyOf(pids, 2 * pidCount);
                pids[pidCount++] = pid;
            }
        }
        int start = 0;
        for (int n = 0; n < pidCount; n++) {
            from[pids[n]] = start;
            start += to[pids[n]];
            to[pids[n]] = from[pids[n]];
        }
        for (int i = 0; i < strip.size; i++) {
            rank[i] = to[PacketKey.pid(strip.keys[i])]++;
            index[rank[i]] = i;
            key[rank[i]] = strip.keys[i];
        }
    }

    int pidCount() {
        return pidCount;
    }

    int pid(int number) {
        return pids[number];
    }

    int from(int pid) {
        return from[pid];
    }

    int to(int pid) {
        return to[pid];
    }

    boolean carriesPcr(int pid) {
        return pcrPids.get(pid);
    }

    /** Whether an empty block lies between an entry and the one before it of its PID. */
    boolean followsSilence(int atRank) {
        for (int i = index[atRank] - 1; i > index[atRank - 1] + 1 && i > index[atRank] - SILENCE_REACH; i--) {
            if (strip.isFence(i) && strip.isFence(i - 1)) {
                return true;
            }
        }
        return false;
    }

    /** Whether no receiver had both an entry and the one before it, so that their counters may fit by chance. */
    boolean isSeam(int atRank) {
        int before = index[atRank - 1];
        int after = index[atRank];
        int both = (strip.witnesses[before] | strip.holders[before]) & (strip.witnesses[after] | strip.holders[after]);
        return Witnesses.count(both) == 0;
    }

    /** Whether two receivers had both an entry and the one before it. */
    boolean isConfirmedLink(int atRank) {
        return Witnesses.confirm(Witnesses.ofLink(strip.witnesses[index[atRank - 1]], strip.witnesses[index[atRank]]));
    }

    /**
     * Whether two entries cannot be versions of one packet, because one is filler and the other is sound. Damage may
     * spoil filler, but it neither makes filler, nor the same bytes twice, nor a PCR that fits the clock.
     */
    boolean isUnlike(int ownRank, Tracks other, int otherRank) {
        return PacketKey.isFiller(key[ownRank])
                ? other.isSoundAndCoded(otherRank)
                : PacketKey.isFiller(other.key[otherRank]) && isSoundAndCoded(ownRank);
    }

    private boolean isSoundAndCoded(int atRank) {
        return !PacketKey.isFiller(key[atRank])
                && (Witnesses.confirm(strip.witnesses[index[atRank]]) || Stamp.isExact(strip.stamps[index[atRank]]));
    }

    /** Whether the entry has a witness, and was not only passed on. */
    boolean isFirstHand(int atRank) {
        return Witnesses.count(strip.witnesses[index[atRank]]) > 0;
    }

    /** How far the counter goes at least from one rank to another, by the entries between that are to be believed. */
    int countedSteps(int fromRank, int toRank, IntPredicate believed) {
        int steps = 0;
        for (int previous = fromRank, at = fromRank + 1; at <= toRank; at++) {
            if (believed.test(at)) {
                steps += PacketKey.gap(key[previous], key[at]) + (PacketKey.hasPayload(key[at]) ? 1 : 0);
                previous = at;
            }
        }
        return steps;
    }

    /** Whether the counters show nothing missing just before this rank of this PID. */
    boolean runsInto(int pid, int atRank) {
        return atRank > from[pid] && atRank < to[pid] && PacketKey.gap(key[atRank - 1], key[atRank]) == 0;
    }

    /** Whether the counters show nothing missing in a range of ranks, nor between it and its neighbours. */
    boolean isUnbroken(int pid, int fromRank, int toRank) {
        for (int at = Math.max(fromRank, from[pid] + 1); at < Math.min(toRank + 1, to[pid]); at++) {
            if (!runsInto(pid, at)) {
                return false;
            }
        }
        return true;
    }

    /** Takes the spans of a range of ranks, each narrowed by its neighbours' unless the clock went back between. */
    void date(int fromRank, int toRank) {
        long bound = Dating.DAWN;
        for (int at = fromRank; at < toRank; at++) {
            long own = strip.earliest[index[at]];
            bound = bound > strip.latest[index[at]] ? own : Math.max(bound, own);
            earliest[at] = bound;
        }
        bound = Dating.DUSK;
        for (int at = toRank - 1; at >= fromRank; at--) {
            long own = strip.latest[index[at]];
            bound = bound < earliest[at] ? own : Math.min(bound, own);
            latest[at] = bound;
        }
    }

    /** Whether each span's middle lies outside the other, on that side. */
    boolean likelyPrecedes(int ownRank, Tracks other, int otherRank) {
        return 2 * latest[ownRank] < other.earliest[otherRank] + other.latest[otherRank]
                && earliest[ownRank] + latest[ownRank] < 2 * other.earliest[otherRank];
    }

    boolean surelyPrecedes(int ownRank, Tracks other, int otherRank) {
        return latest[ownRank] < other.earliest[otherRank];
    }
}
