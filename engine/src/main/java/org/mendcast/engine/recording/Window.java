package org.mendcast.engine.recording;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Strip;

/** The full merge of one stretch: a base from the first recording, and a slice of each of the others. */
final class Window {
    private static final int MOST_ROUNDS_PER_CERTAINTY = 3;
    private static final int MOST_PACKETS_LEFT_IN_DOUBT = 48;
    private static final Certainty[] CERTAINTIES = {Certainty.PROVEN, Certainty.SURE, Certainty.LIKELY};

    /** A reel other than the first, with its part of the stretch. */
    static final class Helper {
        final Reel reel;
        final IntPredicate wantedPids;
        final Strip slice;
        long sliceIndex;
        int doubtfulPackets;
        int firstDoubtful;
        int lastDoubtful;

        private Helper(Reel reel, IntPredicate wantedPids) {
            this.reel = reel;
            slice = new Strip(reel.spool.reservedPackets);
            this.wantedPids = wantedPids;
        }

        boolean isMuchInDoubt() {
            return doubtfulPackets > MOST_PACKETS_LEFT_IN_DOUBT;
        }
    }

    /** Takes the merged packets, by their index in the base. */
    @FunctionalInterface
    interface Sink {
        /** @param witnesses none for stuffing that is only inferred */
        void take(int index, int witnesses, boolean hasOwnVersion);
    }

    /** Makes the base and the slices as they were before the merge. */
    @FunctionalInterface
    interface Refill {
        void run() throws IOException;
    }

    final Strip base;
    final List<Helper> helpers = new ArrayList<>();
    final List<Strip> slices = new ArrayList<>();

    final Repeats repeats;
    private final Merger merger;

    /** @param suppliersByPid the witnesses from which each PID is taken */
    Window(List<Reel> reels, int[] suppliersByPid, Repeats repeats) {
        this.repeats = repeats;
        int reservedPackets = reels.stream()
                .mapToInt(reel -> reel.spool.reservedPackets)
                .max()
                .orElse(0);
        base = new Strip(reservedPackets);
        merger = new Merger(repeats);
        merger.reserve(reservedPackets);
        for (Reel reel : reels.subList(1, reels.size())) {
            Helper helper = new Helper(reel, pid -> (suppliersByPid[pid] & reel.witness) != 0);
            helpers.add(helper);
            slices.add(helper.slice);
        }
    }

    /**
     * Merges the helpers that have doubtful packets, and returns whether few are left. No copy's guess goes in while
     * another copy may still have the proof, so one that is alone need not begin with proofs.
     */
    boolean merge(int frozenCount) {
        boolean isAlone = countInDoubt() == 1;
        for (Certainty certainty : CERTAINTIES) {
            boolean progress = !isAlone || certainty != Certainty.PROVEN;
            for (int round = 0; progress && round < MOST_ROUNDS_PER_CERTAINTY; round++) {
                progress = false;
                for (Helper helper : helpers) {
                    if (helper.doubtfulPackets > 0) {
                        merger.merge(base, frozenCount, helper.slice, helper.wantedPids, certainty);
                        helper.doubtfulPackets = merger.doubtfulCount();
                        helper.firstDoubtful = merger.firstDoubtful();
                        helper.lastDoubtful = merger.lastDoubtful();
                        progress |= merger.insertedCount() > 0 && !isAlone;
                    }
                }
            }
        }
        boolean settled = true;
        for (Helper helper : helpers) {
            settled &= !helper.isMuchInDoubt();
        }
        return settled;
    }

    /** Merges afresh with the {@link Brinks} dated, so that what was in doubt goes in together with the rest. */
    void mergeByGuess(int frozenCount, Refill refill) throws IOException {
        Brinks.Shared shared = new Brinks.Shared(base, frozenCount, repeats);
        refill.run();
        Brinks.date(base, frozenCount, slices, shared);
        merge(frozenCount);
    }

    boolean hasDoubt() {
        return countInDoubt() > 0;
    }

    private int countInDoubt() {
        int count = 0;
        for (Helper helper : helpers) {
            count += helper.doubtfulPackets > 0 ? 1 : 0;
        }
        return count;
    }

    /** Hands over what is fit in a range of the base, and returns how many of the first recording's packets it had. */
    int emit(int from, int to, Sink sink) {
        Map<Integer, Stuffing.Shortfall> shortfalls = Stuffing.findShortfalls(base, from, to, slices, repeats);
        int ownPackets = 0;
        for (int i = from; i < to; i++) {
            Stuffing.Shortfall shortfall = shortfalls.isEmpty() ? null : shortfalls.get(i);
            for (int n = 0; shortfall != null && shortfall.index() >= from && n < shortfall.packets(); n++) {
                sink.take(shortfall.index(), 0, false);
            }
            boolean hasOwn = Ballot.hasOwnVersion(base, i);
            ownPackets += hasOwn ? 1 : 0;
            if (Ballot.isFit(base, i) && (shortfall == null || shortfall.packets() > 0)) {
                sink.take(i, base.witnesses(i), hasOwn);
            }
        }
        return ownPackets;
    }
}
