package org.mendcast.engine.repair;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Without a clock, copies that are merged turn by turn lose the order across PIDs, which alone places padding. So other
 * aerials' copies wait here until the first aerial has laid its own down, for at most half of the delay.
 */
final class HeldCopies {
    /** Three aerials cut this many blocks in some seconds at the highest rates. */
    private static final int MOST = 1024;

    /** How far the first aerial must be past a copy's end, since no PCR says where that is. */
    private static final long LEAD_TICKS = Spans.ticks(100);

    private final Context context;
    private final Workbench bench;
    private final Deque<Copy> copies = new ArrayDeque<>();

    HeldCopies(Context context, Workbench bench) {
        this.context = context;
        this.bench = bench;
    }

    void add(Copy copy) {
        copies.add(copy);
        if (copies.size() > MOST) {
            context.count(Overflow.HELD_COPIES, 1);
            bench.mender.offer(copies.remove());
        }
    }

    /** Merges those that need not or cannot wait, given how far the first aerial has delivered. */
    void offerDue(long firstAerialTicks) {
        while (!copies.isEmpty()) {
            Copy copy = copies.element();
            boolean overtaken = firstAerialTicks >= copy.toTicks() + LEAD_TICKS;
            long waitedNanos = context.nowNanos - bench.clock.arrivalNanos(copy.toTicks());
            if (!overtaken && waitedNanos < context.maxDelayNanos / 2) {
                return;
            }
            copies.remove();
            bench.mender.offer(overtaken ? copy.overtaken() : copy);
        }
    }

    void clear() {
        copies.clear();
    }

    boolean reachBefore(long ticks) {
        return !copies.isEmpty() && copies.element().fromTicks() < ticks;
    }
}
