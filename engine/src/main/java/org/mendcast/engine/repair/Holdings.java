package org.mendcast.engine.repair;

import org.mendcast.engine.repair.wire.Envelope;

/** Which of the last slots of time a channel has whole. */
final class Holdings {
    private final Timeline timeline;

    /** Bit {@code i} is set if slot {@code newestSlot - i} was released with a hole, or passed with no block. */
    private long flaws = -1;

    private long newestSlot;
    private long releasedTicks;

    Holdings(Timeline timeline) {
        this.timeline = timeline;
    }

    void onReleased(Block block, boolean whole) {
        long slot = Math.max(newestSlot, block.endTicks >> Envelope.SLOT_SHIFT);
        flaws = slot - newestSlot < Long.SIZE ? flaws << (slot - newestSlot) : 0;
        newestSlot = slot;
        if (block.ticks > releasedTicks) {
            flaws |= slots(newestSlot, releasedTicks, block.ticks);
        }
        if (!whole) {
            flaws |= slots(newestSlot, block.ticks, block.endTicks);
        }
        releasedTicks = Math.max(releasedTicks, block.endTicks);
    }

    int bitmap(long headTicks) {
        long topSlot = (headTicks >> Envelope.SLOT_SHIFT) - 1;
        long behind = Spans.clamp(topSlot - newestSlot, -Envelope.SLOTS, Envelope.SLOTS);
        long lacking = behind >= 0 ? flaws << behind : flaws >>> -behind;
        lacking |= slots(topSlot, timeline.endTicks(), headTicks);
        for (Block block : timeline.pending) {
            lacking |= block.isWhole() ? 0 : slots(topSlot, block.ticks, block.endTicks);
        }
        return (int) ~lacking & (1 << Envelope.SLOTS) - 1;
    }

    /** The slots that a stretch touches, as bits counted back from a slot. */
    private static long slots(long topSlot, long fromTicks, long toTicks) {
        long newest = Math.max(0, topSlot - (toTicks >> Envelope.SLOT_SHIFT));
        long oldest = Math.min(Long.SIZE - 1, topSlot - (fromTicks >> Envelope.SLOT_SHIFT));
        return oldest < newest ? 0 : (2L << oldest) - (1L << newest);
    }
}
