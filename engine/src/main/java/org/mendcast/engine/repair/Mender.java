package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/**
 * Merges copies into the timeline. Only what is proven goes in at once, because a guess cannot be taken back and the
 * next copy mostly settles the matter. The rest is kept until more is known or no more can be.
 */
final class Mender {
    private static final int MOST_DOUBTFUL_COPIES = 128;

    /** A PID that helpers list this often while an aerial here delivers others is filtered out on purpose. */
    private static final int LISTINGS_OF_FILTERED_PID = 100;

    /** How far the times of packets can be off where no PCR gives them. */
    private static final long LOOSE_END_TICKS = Spans.ticks(400);

    /** Those below are kept for tables (ETSI EN 300 468, 5.1.3). */
    private static final int FIRST_STREAM_PID = 0x20;

    /** A copy, and the stretch of it that is in doubt. */
    private static final class Doubt {
        final Copy copy;
        long fromTicks = Long.MIN_VALUE;
        long toTicks;

        Doubt(Copy copy) {
            this.copy = copy;
        }

        Certainty lastResort() {
            return copy.source() == Copy.Source.FIRST_AERIAL ? Certainty.FORCED : Certainty.LIKELY;
        }

        boolean overlaps(long otherFromTicks, long otherToTicks) {
            return fromTicks <= otherToTicks && otherFromTicks <= toTicks;
        }
    }

    private final Context context;
    private final Timeline timeline;
    private final Merger merger;
    private final List<Doubt> doubts = new ArrayList<>();
    private final BitSet ownPids = new BitSet(TsPacket.PID_COUNT);
    private final byte[] foreignListings = new byte[TsPacket.PID_COUNT];

    Mender(Context context, Timeline timeline, Merger merger) {
        this.context = context;
        this.timeline = timeline;
        this.merger = merger;
    }

    void noteOwnPid(int pid) {
        ownPids.set(pid);
    }

    /** Returns whether the copy added anything, or may yet. */
    boolean offer(Copy copy) {
        if (timeline.aerialIsLive) {
            countForeignPids(copy.strip());
        }
        Doubt doubt = new Doubt(copy);
        boolean inDoubt = prove(doubt);
        boolean added = merger.insertedCount() > 0;
        if (added) {
            reconsider(copy.fromTicks(), copy.toTicks());
        }
        if (inDoubt) {
            doubts.add(doubt);
        }
        if (doubts.size() > MOST_DOUBTFUL_COPIES) {
            context.count(Overflow.DOUBTFUL_COPIES, 1);
            Doubt oldest = doubts.remove(0);
            merge(oldest.copy, oldest.lastResort());
        }
        return added || inDoubt;
    }

    /** Looks again at the doubts about a stretch of which more has become known. */
    void reconsider(long fromTicks, long toTicks) {
        doubts.removeIf(doubt -> doubt.overlaps(fromTicks, toTicks) && !prove(doubt));
    }

    /** Whether a doubt about a block reaches into what an aerial is gathering at this moment. */
    boolean awaitsAerial(Block block) {
        long safeTicks = timeline.endTicks() - (timeline.endsOnExactPcr() ? 0 : LOOSE_END_TICKS);
        return timeline.expectsMore() && doubtedUntilTicks(block) > safeTicks;
    }

    /** Where the doubts end that begin before a block does; the smallest time if there are none. */
    long doubtedUntilTicks(Block block) {
        long untilTicks = Long.MIN_VALUE;
        for (Doubt doubt : doubts) {
            if (doubt.fromTicks < block.endTicks) {
                untilTicks = Math.max(untilTicks, doubt.toTicks + (doubt.copy.endsExactly() ? 0 : LOOSE_END_TICKS / 2));
            }
        }
        return untilTicks;
    }

    /** Merges what can be proven, and returns whether doubt remains. */
    private boolean prove(Doubt doubt) {
        merge(doubt.copy, Certainty.PROVEN);
        if (merger.doubtfulCount() == 0) {
            return false;
        }
        doubt.fromTicks = Math.max(doubt.fromTicks, doubt.copy.ticksBefore(merger.firstDoubtful()));
        doubt.toTicks = doubt.copy.ticksAfter(merger.lastDoubtful());
        return true;
    }

    boolean hasDoubtAbout(Block block) {
        for (Doubt doubt : doubts) {
            if (doubt.fromTicks < block.endTicks && doubt.toTicks >= block.ticks) {
                return true;
            }
        }
        return false;
    }

    /** Takes the likeliest order up to a time, the surest guesses first. Returns whether anything was in doubt. */
    boolean settle(long ticks) {
        if (doubts.isEmpty()) {
            return false;
        }
        List<Doubt> due = new ArrayList<>(doubts);
        due.removeIf(doubt -> doubt.fromTicks >= ticks);
        if (guess(due, ticks)) {
            // The first aerial's packets may be just what the other copies lacked to be placed by. A helper's
            // guessed ones are not: one guess on top of another misplaces packets.
            guess(due, ticks);
        }
        due.forEach(doubt -> doubt.fromTicks = Math.max(doubt.fromTicks, ticks));
        doubts.removeIf(doubt -> doubt.fromTicks >= Math.max(ticks, doubt.toTicks) && due.contains(doubt));
        return !due.isEmpty();
    }

    /** Returns whether packets of the first aerial went in, and doubt is left. */
    private boolean guess(List<Doubt> due, long ticks) {
        boolean placedOwn = false;
        Copy union = unionOfHelpers(due);
        for (Certainty certainty : Certainty.values()) {
            if (union != null && certainty != Certainty.FORCED) {
                merge(certainty == Certainty.PROVEN ? union : union.through(ticks), certainty);
                union = merger.doubtfulCount() == 0 ? null : union;
            }
            for (Doubt doubt : due) {
                if (doubt.fromTicks < ticks && certainty.compareTo(doubt.lastResort()) <= 0) {
                    Copy part = doubt.copy.through(ticks);
                    merge(part, certainty);
                    placedOwn |= doubt.copy.source() == Copy.Source.FIRST_AERIAL && merger.insertedCount() > 0;
                    doubt.fromTicks = merger.doubtfulCount() == 0 ? Math.max(ticks, part.toTicks()) : doubt.fromTicks;
                }
            }
        }
        return placedOwn && due.stream().anyMatch(doubt -> doubt.fromTicks < ticks);
    }

    /**
     * Helpers' copies that each leave the order open may settle it between them: together they have fewer holes, and
     * more witnesses of what follows what. So their union goes first. Without a PCR it would be a guess itself.
     */
    private @Nullable Copy unionOfHelpers(List<Doubt> due) {
        List<Copy> copies = new ArrayList<>();
        for (Doubt doubt : due) {
            if (doubt.copy.source() == Copy.Source.HELPER && doubt.copy.hasExactTime()) {
                copies.add(doubt.copy);
            }
        }
        return copies.size() > 1 ? Copy.union(copies, merger) : null;
    }

    private void countForeignPids(Strip strip) {
        for (int i = 0; i < strip.size(); i++) {
            int pid = PacketKey.pid(strip.key(i));
            if (!ownPids.get(pid) && foreignListings[pid] < LISTINGS_OF_FILTERED_PID) {
                foreignListings[pid]++;
            }
        }
    }

    private void merge(Copy copy, Certainty certainty) {
        timeline.merge(copy, pid -> ownPids.get(pid) || mayBeNew(pid, copy.program()), certainty);
    }

    /** A helper may have a PMT that was lost here, and with it a stream that has just begun. */
    private boolean mayBeNew(int pid, ProgramMap program) {
        return pid >= FIRST_STREAM_PID && pid != program.pmtPid() && foreignListings[pid] < LISTINGS_OF_FILTERED_PID;
    }
}
