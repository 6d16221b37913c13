package org.mendcast.engine.repair;

import java.util.List;
import org.mendcast.engine.merge.Ballot;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.merge.Witnesses;

/** Finds out what is wrong with each waiting block. */
final class Inspector {
    private final Timeline timeline;
    private final Continuity released;
    private final Continuity running;
    private int pendingPackets;

    /** The longest step between PCRs that repair has lately left standing. */
    private long usualStepTicks;

    Inspector(Context context, Timeline timeline) {
        this.timeline = timeline;
        released = new Continuity(context);
        running = new Continuity(context);
    }

    void inspect() {
        if (!timeline.changed) {
            return;
        }
        timeline.changed = false;
        running.resume(released);
        pendingPackets = 0;
        List<Block> blocks = timeline.pending;
        for (int n = 0; n < blocks.size(); n++) {
            inspect(blocks, n);
        }
        boolean followed = timeline.endsOnExactPcr();
        for (int n = blocks.size() - 1; n >= 0; n--) {
            blocks.get(n).followed = followed;
            followed |= !blocks.get(n).isEmpty();
        }
    }

    private void inspect(List<Block> blocks, int number) {
        Block block = blocks.get(number);
        Strip strip = block.strip;
        block.gapped = false;
        block.overlong = block.liesBetweenExactPcrs() && 8 * (block.endTicks - block.ticks) > 9 * usualStepTicks;
        block.unconfirmed = false;
        block.contested = false;
        block.wantedCount = 0;
        pendingPackets += strip.size();
        for (int i = strip.isFence(0) ? 1 : 0; i < strip.size(); i++) {
            if (running.step(strip.key(i), number) != 0) {
                // A gap just before a block's first packet is no fault of that block's.
                int last = i == 0 && number > 0 ? number - 1 : number;
                for (int n = running.previousPlace(); n <= last; n++) {
                    blocks.get(n).gapped = true;
                }
            }
            block.unconfirmed |= !Witnesses.confirm(strip.witnesses(i));
            boolean outvoted = strip.rivals(i) != null && Ballot.winner(strip, i) != null;
            block.wantedCount += outvoted || !strip.isHeld(i) ? 1 : 0;
            block.contested |= strip.rivals(i) != null && !outvoted && Ballot.isContested(strip, i);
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
        if (block.liesBetweenExactPcrs() && !block.gapped) {
            usualStepTicks = Math.max(block.endTicks - block.ticks, usualStepTicks - usualStepTicks / 128);
        }
    }
}
