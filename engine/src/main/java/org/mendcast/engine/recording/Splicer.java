package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.PacketSink;

/** Merges reels window by window along their common axis. */
final class Splicer {
    /*
     * A window is merged with a margin on both sides. The margin before it is what was last written, which stays as it
     * is; the one after it is thrown away and merged again with the next window. So no packet is placed with less than
     * a margin of evidence around it, and the reels need only be lined up to within a margin.
     */
    private static final int WINDOW_PACKETS = 12_000;
    private static final int MOST_WINDOW_PACKETS = 48_000;
    private static final int MARGIN_PACKETS = 1_000;
    private static final int MOST_ROUNDS_PER_CERTAINTY = 3;
    private static final int MOST_PACKETS_LEFT_IN_DOUBT = 48;
    private static final List<Certainty> CERTAINTIES = List.of(Certainty.PROVEN, Certainty.SURE, Certainty.LIKELY);

    /** A reel other than the first, with its part of the current window. */
    private static final class Helper {
        final Reel reel;
        final IntPredicate wantedPids;
        final Strip slice = new Strip(1024);
        long sliceIndex;
        int doubtfulPackets;

        Helper(Reel reel, IntPredicate wantedPids) {
            this.reel = reel;
            this.wantedPids = wantedPids;
        }
    }

    private final Reel own;
    private final List<Helper> helpers = new ArrayList<>();
    private final List<Strip> slices = new ArrayList<>();
    private final List<Reel> reels = new ArrayList<>();
    private final Repeats repeats;
    private final Merger merger;
    private final Tally tally;
    private final PacketSink output;
    private final Strip base = new Strip(1024);
    private long ownIndex;

    Splicer(Reel own, Repeats repeats, Tally tally, PacketSink output) {
        this.own = own;
        this.repeats = repeats;
        this.tally = tally;
        this.output = output;
        merger = new Merger(repeats);
        reels.add(own);
    }

    void add(Reel reel, IntPredicate wantedPids) {
        Helper helper = new Helper(reel, wantedPids);
        helpers.add(helper);
        slices.add(helper.slice);
        reels.add(reel);
    }

    void run() throws IOException {
        double from = reels.stream()
                .mapToDouble(reel -> reel.course.position(0))
                .min()
                .orElse(0);
        double end = reels.stream()
                .mapToDouble(reel -> reel.course.position((double) reel.packets))
                .max()
                .orElse(0);
        for (boolean last = false; !last; ) {
            double to = windowEnd(from);
            last = to + MARGIN_PACKETS >= end;
            int frozenCount = base.size();
            fill(from - MARGIN_PACKETS, last ? end + MARGIN_PACKETS : to + MARGIN_PACKETS);
            mergeAll(frozenCount);
            if (helpers.stream().anyMatch(helper -> helper.doubtfulPackets > MOST_PACKETS_LEFT_IN_DOUBT)) {
                Brinks.date(base, slices);
                mergeAll(frozenCount);
            }
            write(frozenCount, last ? base.size() : findCut(frozenCount, to));
            from = to;
        }
    }

    /** If it can, a window ends where no reel has a long hole, since it is not known which side of one a packet is. */
    private double windowEnd(double from) {
        for (int length = WINDOW_PACKETS; length <= MOST_WINDOW_PACKETS; length += MARGIN_PACKETS / 2) {
            boolean firm = true;
            for (Reel reel : reels) {
                for (int offset = -MARGIN_PACKETS; offset <= MARGIN_PACKETS; offset += MARGIN_PACKETS / 4) {
                    firm &= reel.course.around(from + length + offset).missingPackets() <= Reel.TOLERATED_ERROR_PACKETS;
                }
            }
            if (firm) {
                return from + length;
            }
        }
        return from + WINDOW_PACKETS;
    }

    private void fill(double from, double to) throws IOException {
        own.forgetBefore(ownIndex - MARGIN_PACKETS);
        own.copyTo(base, ownIndex, own.indexAt(to));
        for (Helper helper : helpers) {
            helper.sliceIndex = helper.reel.indexAt(from);
            helper.reel.forgetBefore(helper.sliceIndex);
            helper.slice.clear();
            helper.reel.copyTo(helper.slice, helper.sliceIndex, helper.reel.indexAt(to));
            helper.doubtfulPackets = helper.slice.size();
        }
    }

    /** No copy's guess goes in while another copy may still have the proof. */
    private void mergeAll(int frozenCount) {
        for (Certainty certainty : CERTAINTIES) {
            boolean progress = true;
            for (int round = 0; progress && round < MOST_ROUNDS_PER_CERTAINTY; round++) {
                progress = false;
                for (Helper helper : helpers) {
                    if (helper.doubtfulPackets > 0) {
                        merger.merge(base, frozenCount, helper.slice, helper.wantedPids, certainty);
                        helper.doubtfulPackets = merger.doubtfulCount();
                        progress |= merger.insertedCount() > 0 && helpers.size() > 1;
                    }
                }
            }
        }
    }

    /** The index in the merged strip that corresponds to a position. */
    private int findCut(int frozenCount, double position) throws IOException {
        long ownCount = own.indexAt(position) - ownIndex;
        int afterOwn = frozenCount;
        for (long seen = 0; seen < ownCount && afterOwn < base.size(); afterOwn++) {
            seen += Ballot.hasOwnVersion(base, afterOwn) ? 1 : 0;
        }
        if (own.indexAt(position - Reel.TOLERATED_ERROR_PACKETS) < own.indexAt(position)) {
            return afterOwn;
        }
        int cut = afterOwn;
        for (Helper helper : helpers) {
            int at = (int) Math.min(helper.slice.size(), helper.reel.indexAt(position) - helper.sliceIndex);
            cut = Math.max(cut, findLastDistinctive(helper, at) + 1);
        }
        return cut;
    }

    /** Where the merged strip has the last telling packet before an index of a helper's slice, or -1. */
    private int findLastDistinctive(Helper helper, int before) {
        for (int j = before - 1, tries = 0; j >= 0 && tries < 8; j--) {
            long key = helper.slice.key(j);
            if (repeats.isDistinctive(key) && helper.wantedPids.test(PacketKey.pid(key))) {
                tries++;
                for (int i = base.size() - 1; i >= 0; i--) {
                    if (base.key(i) == key) {
                        return i;
                    }
                }
            }
        }
        return -1;
    }

    private void write(int from, int to) {
        Map<Integer, Stuffing.Shortfall> shortfalls = Stuffing.findShortfalls(base, slices, repeats);
        for (int i = from; i < to; i++) {
            Stuffing.Shortfall shortfall = shortfalls.isEmpty() ? null : shortfalls.get(i);
            for (int n = 0; shortfall != null && shortfall.index() >= from && n < shortfall.packets(); n++) {
                tally.count(base.key(shortfall.index()), 0, false);
                output.onPacket(base.buffer(shortfall.index()), base.offset(shortfall.index()));
            }
            boolean hasOwn = Ballot.hasOwnVersion(base, i);
            ownIndex += hasOwn ? 1 : 0;
            if (Ballot.isFit(base, i)) {
                tally.count(base.key(i), base.witnesses(i), hasOwn);
                output.onPacket(base.buffer(i), base.offset(i));
            }
        }
        base.truncate(to);
        base.removeFirst(Math.max(0, to - 3 * MARGIN_PACKETS));
    }
}
