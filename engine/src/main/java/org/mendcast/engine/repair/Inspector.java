package org.mendcast.engine.repair;

import java.util.List;
import org.mendcast.engine.merge.Strip;

/** Finds out what is wrong with each waiting block. */
final class Inspector {
    private final Timeline timeline;
    private final Continuity released;
    private final Continuity running;
    private int pendingPackets;
    private int inspectedCount;

    /** The place by which {@link #running} knows the first waiting block. */
    private int firstPlace;

    /** The longest step between PCRs that repair has lately left standing. */
    private long usualStepTicks;

    Inspector(Context context, Timeline timeline) {
        this.timeline = timeline;
        released = new Continuity(context);
        running = new Continuity(context);
    }

    /** Blocks that were only appended are followed on from the last inspection. */
    void inspect() {
        List<Block> blocks = timeline.pending;
        if (timeline.changed) {
            timeline.changed = false;
            running.resume(released);
            pendingPackets = 0;
            firstPlace = 0;
            inspectedCount = 0;
        } else if (inspectedCount == blocks.size()) {
            return;
        }
        while (inspectedCount < blocks.size()) {
            inspect(blocks, inspectedCount++);
        }
        boolean followed = timeline.endsOnExactPcr();
        for (int n = blocks.size() - 1; n >= 0; n--) {
            Block block = blocks.get(n);
            block.overlong = block.liesBetweenExactPcrs() && 8 * (block.endTicks - block.ticks) > 9 * usualStepTicks;
            block.followed = followed;
            followed |= !block.isEmpty();
        }
    }

    private void inspect(List<Block> blocks, int number) {
        Block block = blocks.get(number);
        Strip strip = block.strip;
        block.gapped = false;
        block.countVotes();
        pendingPackets += strip.size();
        for (int i = strip.isFence(0) ? 1 : 0; i < strip.size(); i++) {
            if (running.step(strip.key(i), firstPlace + number) != 0) {
                // A gap just before a block's first packet is no fault of that block's.
                int last = i == 0 && number > 0 ? number - 1 : number;
                for (int n = Math.max(0, running.previousPlace() - firstPlace); n <= last; n++) {
                    blocks.get(n).gapped = true;
                }
            }
        }
    }

    int pendingPackets() {
        return pendingPackets;
    }

    void onReleased(Block block) {
        for (int i = block.strip.isFence(0) ? 1 : 0; i < block.strip.size(); i++) {
            released.step(block.strip.key(i), 0);
        }
        pendingPackets -= block.strip.size();
        inspectedCount--;
        firstPlace++;
        if (block.liesBetweenExactPcrs() && !block.gapped) {
            usualStepTicks = Math.max(block.endTicks - block.ticks, usualStepTicks - usualStepTicks / 128);
        }
    }
}
