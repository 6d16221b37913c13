package org.mendcast.engine.repair;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.ts.TsPacket;

/** Merges copies into the timeline, and keeps those whose order is in doubt until more is known or time is up. */
final class Mender {
    private static final int MOST_DOUBTFUL_COPIES = 32;

    /** A PID that helpers list this often and no own aerial has ever delivered is filtered out here on purpose. */
    private static final int LISTINGS_OF_FILTERED_PID = 100;

    private final Context context;
    private final Timeline timeline;
    private final Merger merger;
    private final Deque<Copy> doubtful = new ArrayDeque<>();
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

    /** Merges what the first aerial delivered, of which nothing may be left out. */
    void force(Copy copy) {
        timeline.merge(copy, pid -> true, Certainty.FORCED);
    }

    void offer(Copy copy) {
        countForeignPids(copy.strip());
        timeline.merge(copy, this::isWanted, Certainty.SURE);
        boolean inDoubt = merger.doubtfulCount() > 0;
        if (merger.insertedCount() > 0) {
            retry(copy.fromTicks(), copy.toTicks(), Certainty.SURE);
        }
        if (inDoubt) {
            doubtful.add(copy);
        }
        if (doubtful.size() > MOST_DOUBTFUL_COPIES) {
            context.count(Overflow.DOUBTFUL_COPIES, 1);
            timeline.merge(doubtful.remove(), this::isWanted, Certainty.LIKELY);
        }
    }

    /** Takes the likeliest order where no more evidence will come. Returns whether anything was in doubt there. */
    boolean settle(Block block) {
        return !doubtful.isEmpty() && retry(block.ticks, block.endTicks, Certainty.LIKELY);
    }

    void forgetBefore(long ticks) {
        doubtful.removeIf(copy -> copy.toTicks() <= ticks);
    }

    private boolean retry(long fromTicks, long toTicks, Certainty certainty) {
        boolean any = false;
        for (Iterator<Copy> copies = doubtful.iterator(); copies.hasNext(); ) {
            Copy copy = copies.next();
            if (copy.overlaps(fromTicks, toTicks)) {
                any = true;
                timeline.merge(copy, this::isWanted, certainty);
                if (merger.doubtfulCount() == 0 || certainty == Certainty.LIKELY) {
                    copies.remove();
                }
            }
        }
        return any;
    }

    private void countForeignPids(Strip strip) {
        for (int i = 0; i < strip.size(); i++) {
            int pid = PacketKey.pid(strip.key(i));
            if (!ownPids.get(pid) && foreignListings[pid] < LISTINGS_OF_FILTERED_PID) {
                foreignListings[pid]++;
            }
        }
    }

    private boolean isWanted(int pid) {
        return ownPids.get(pid) || foreignListings[pid] < LISTINGS_OF_FILTERED_PID;
    }
}
