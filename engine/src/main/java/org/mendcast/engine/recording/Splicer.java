package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.List;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.recording.RecordingMerge.Output;
import org.mendcast.engine.recording.Window.Helper;
import org.mendcast.engine.ts.TsPacket;

/** Merges reels along their common axis: in {@link Lockstep} where that will do, and window by window elsewhere. */
final class Splicer {
    /*
     * A window is merged with a margin on both sides. The margin before it is what was last written, which stays as it
     * is; the one after it is thrown away and merged again with the next window. So no packet is placed with less than
     * a margin of evidence around it, and the reels need only be lined up to within a margin.
     *
     * A window costs some ten times as much as lockstep. So one that follows a long run in lockstep is short, and
     * windows grow for as long as lockstep gets nowhere between them.
     */
    static final int MARGIN_PACKETS = 1_000;

    /** How much of what was last written a window sees. */
    static final int HISTORY_PACKETS = 3 * MARGIN_PACKETS;

    private static final int LEAST_WINDOW_PACKETS = 1_500;
    private static final int USUAL_WINDOW_PACKETS = 8_000;
    private static final int MOST_WINDOW_PACKETS = 12_000;

    /**
     * Room for this many packets of each reel is taken at the start: the longest window with all around it, which is
     * about the furthest that lockstep looks. So memory does not creep up with the worst stretch so far.
     */
    static final int RESERVED_PACKETS = HISTORY_PACKETS + MOST_WINDOW_PACKETS + 3 * MARGIN_PACKETS;

    /** How far a window's end may move back to a packet from which lockstep can go on. */
    private static final int MOST_PACKETS_GIVEN_BACK = 200;

    private final Reel own;
    private final Window window;
    private final List<Helper> helpers;
    private final List<Reel> reels;
    private final Lockstep lockstep;
    private final Repeats repeats;
    private final Tally tally;
    private final Output output;
    private final Strip base;
    private final Strip history = new Strip(2 * HISTORY_PACKETS);
    private long ownIndex;

    /** By reel, where lockstep may start. */
    private final long[] stepIndexes;

    Splicer(Reel.Shared shared, Window window, Lockstep lockstep, Tally tally, Output output) {
        this.lockstep = lockstep;
        this.tally = tally;
        this.output = output;
        reels = shared.reels();
        repeats = shared.repeats();
        own = reels.get(0);
        this.window = window;
        helpers = window.helpers;
        base = window.base;
        stepIndexes = new long[reels.size()];
    }

    void run() throws IOException {
        double start = Double.POSITIVE_INFINITY;
        double end = Double.NEGATIVE_INFINITY;
        for (Reel reel : reels) {
            start = Math.min(start, reel.course.position(0));
            end = Math.max(end, reel.course.position((double) reel.packets));
        }
        double from = start;
        int length = USUAL_WINDOW_PACKETS;
        for (boolean inStep = true; !inStep || !lockstep.run(stepIndexes); ) {
            length = Math.min(2 * length, USUAL_WINDOW_PACKETS);
            if (inStep) {
                lockstep.extend(history);
                history.removeFirst(Math.max(0, history.size() - HISTORY_PACKETS));
                ownIndex = lockstep.ownIndex();
                from = Math.max(start, lockstep.position());
                length = lockstep.passedPackets() > HISTORY_PACKETS ? LEAST_WINDOW_PACKETS : length;
            }
            double to = windowEnd(from, length);
            int frozenCount = history.size();
            if (to + MARGIN_PACKETS >= end) {
                mergeWindow(from, end);
                write(frozenCount, base.size());
                return;
            }
            mergeWindow(from, to);
            int cut = findCut(frozenCount, to);
            for (Helper helper : helpers) {
                cut = pastPacketsOf(helper, helper.reel.indexAt(to - MARGIN_PACKETS), cut);
            }
            int stepCut = findStep(frozenCount, cut, to);
            inStep = stepCut > frozenCount;
            write(frozenCount, inStep ? stepCut : cut);
            stepIndexes[0] = ownIndex;
            from = to;
        }
    }

    private void mergeWindow(double from, double to) throws IOException {
        Window.Refill fill = () -> fill(from - MARGIN_PACKETS, to + MARGIN_PACKETS);
        fill.run();
        if (!window.merge(history.size())) {
            window.mergeByGuess(history.size(), fill);
        }
    }

    /** If it can, a window ends well clear of where long holes begin and end, which is known only roughly. */
    private double windowEnd(double from, int leastLength) {
        for (int length = leastLength; length < MOST_WINDOW_PACKETS; length += MARGIN_PACKETS / 2) {
            boolean firm = true;
            for (Reel reel : reels) {
                for (int offset = -MARGIN_PACKETS; offset <= MARGIN_PACKETS; offset += MARGIN_PACKETS / 4) {
                    Course.Leap leap = reel.course.around(from + length + offset);
                    firm &= leap.missingPackets() <= Reel.TOLERATED_ERROR_PACKETS
                            || leap.isDeep(from + length + offset);
                }
            }
            if (firm) {
                return from + length;
            }
        }
        return from + MOST_WINDOW_PACKETS;
    }

    private void fill(double from, double to) throws IOException {
        base.clear();
        base.addAll(history, 0, history.size());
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

    /** Moves a cut on past what a helper brought from before an index. PIDs may be interleaved far from the truth. */
    private int pastPacketsOf(Helper helper, long toIndex, int cut) {
        for (int i = base.size() - 1; i >= cut; i--) {
            long index = helper.reel.spool.indexOf(base.buffer(i), base.offset(i), helper.sliceIndex, toIndex);
            if (index != Spool.NOWHERE && index < toIndex) {
                return i + 1;
            }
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

    /**
     * Looks just before a cut for one after a telling packet that all reels have, but for those that are absent
     * there. Notes where that leaves the helpers, and returns it, or 0.
     */
    private int findStep(int frozenCount, int cut, double position) throws IOException {
        int present = 0;
        for (Reel reel : reels) {
            present |= reel.isAbsent(position) ? 0 : reel.witness;
        }
        for (int i = cut - 1; i >= Math.max(frozenCount, cut - MOST_PACKETS_GIVEN_BACK); i--) {
            if (base.witnesses(i) == present && repeats.isDistinctive(base.key(i))) {
                return noteStepAfter(i, present) ? i + 1 : 0;
            }
        }
        return 0;
    }

    /** Returns false if lockstep would pass over packets that another window may yet write. */
    private boolean noteStepAfter(int index, int present) {
        long key = base.key(index);
        for (int n = 0; n < helpers.size(); n++) {
            Helper helper = helpers.get(n);
            int after = helper.slice.size();
            while ((present & helper.reel.witness) != 0 && after > 0 && helper.slice.key(after - 1) != key) {
                after--;
            }
            boolean inDoubt = helper.isMuchInDoubt()
                    && helper.firstDoubtful < after
                    && helper.lastDoubtful >= after - MARGIN_PACKETS;
            if (inDoubt || pastPacketsOf(helper, helper.sliceIndex + after, index + 1) > index + 1) {
                return false;
            }
            stepIndexes[n + 1] = helper.sliceIndex + after;
        }
        return true;
    }

    private void write(int from, int to) {
        ownIndex += window.emit(from, to, this::write);
        history.clear();
        history.addAll(base, Math.max(0, to - HISTORY_PACKETS), to);
    }

    private void write(int index, int witnesses, boolean hasOwnVersion) {
        long glance = Glance.of(base.buffer(index), base.offset(index));
        lockstep.see(glance);
        tally.count(glance, glance, 1, witnesses, hasOwnVersion);
        output.write(base.buffer(index), base.offset(index), TsPacket.SIZE);
    }
}
