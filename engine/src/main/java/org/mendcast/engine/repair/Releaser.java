package org.mendcast.engine.repair;

/** Lets each block go as soon as it is whole and checked, or nobody can do more for it, or its time is up. */
final class Releaser {
    /** Ten seconds of 30 Mbit/s. */
    private static final int MOST_PENDING_PACKETS = 200_000;

    /** A hole in a sparse PID shows only when its next packet comes, and sound is sent in bunches this far apart. */
    private static final long LOOKAHEAD_NANOS = Spans.nanos(400);

    /** The round trips that fetching needs once a doubtful order has been settled. */
    private static final int TRIES_AFTER_SETTLING = 3;

    private final Context context;
    private final Workbench bench;
    private final Intake intake;
    private final Partners partners;
    private final Exchange exchange;
    private final Outlet outlet;

    /** How long before its deadline a block with a hole must leave, for a later stage to try. */
    long reservedNanos;

    Releaser(Context context, Workbench bench, Intake intake, Partners partners, Exchange exchange, Outlet outlet) {
        this.context = context;
        this.bench = bench;
        this.intake = intake;
        this.partners = partners;
        this.exchange = exchange;
        this.outlet = outlet;
    }

    /** Takes the likeliest order for the first blocks, if they cannot wait for a sure one or none will come. */
    void settleRipe(long nowNanos) {
        long neededNanos = TRIES_AFTER_SETTLING * partners.typicalTimeoutNanos() + context.tickNanos();
        long ripeTicks = Long.MIN_VALUE;
        bench.timeline.pending.forEach(block -> block.inDoubt = bench.mender.hasDoubtAbout(block));
        for (Block block : bench.timeline.pending) {
            if (block.inDoubt) {
                boolean urgent = context.deadlineNanos(block) - nowNanos <= neededNanos;
                if (!urgent && !(haveAerialsSpoken(block, nowNanos) && isAllKnown(block, nowNanos))) {
                    break;
                }
                ripeTicks = block.endTicks;
            }
        }
        if (ripeTicks != Long.MIN_VALUE) {
            bench.mender.settle(ripeTicks);
        }
    }

    private boolean haveAerialsSpoken(Block block, long nowNanos) {
        return intake.hasPassed(block, bench.mender.doubtedUntilTicks(block), nowNanos)
                && !bench.mender.awaitsAerial(block);
    }

    void releaseDue(boolean watched, long nowNanos) {
        while (!bench.timeline.pending.isEmpty()) {
            Block block = bench.timeline.pending.get(0);
            boolean overfull = bench.inspector.pendingPackets() > MOST_PENDING_PACKETS;
            // A later stage gets its share of the time from helpers, but not from an aerial that is about to deliver.
            boolean yields = reservedNanos > 0 && !block.isWhole() && haveAerialsSpoken(block, nowNanos);
            long leftNanos = context.deadlineNanos(block) - nowNanos - (yields ? reservedNanos : 0);
            if (!overfull && leftNanos > 0 && !mayLeaveEarly(block, watched, nowNanos)) {
                return;
            }
            if (bench.mender.settle(block.endTicks)) {
                bench.inspector.inspect();
                continue;
            }
            context.count(Overflow.PENDING_PACKETS, overfull ? 1 : 0);
            exchange.surveyor.onReleased(block);
            bench.timeline.releaseFirst();
            bench.inspector.onReleased(block);
            boolean unbroken = outlet.deliver(block, nowNanos);
            bench.holdings.onReleased(block, unbroken && block.wantedCount == 0 && !block.isEmpty() && !block.gapped);
        }
    }

    private boolean mayLeaveEarly(Block block, boolean watched, long nowNanos) {
        if (!haveAerialsSpoken(block, nowNanos)) {
            return false;
        }
        if (!watched || partners.helpers().isEmpty()) {
            return true;
        }
        if (block.isWhole() && !block.inDoubt) {
            return isChecked(block, nowNanos)
                    || (isAllKnown(block, nowNanos) && !exchange.awaitsDigest(block, nowNanos));
        }
        boolean fetching = block.wantedCount > 0 && !block.orphaned;
        return !fetching
                && intake.hasReached(block)
                && block.followed
                && isAllKnown(block, nowNanos)
                && !(block.gapped && exchange.surveyor.askAgain(nowNanos));
    }

    private boolean isChecked(Block block, long nowNanos) {
        long sinceEndNanos = nowNanos - bench.clock.arrivalNanos(block.endTicks);
        boolean lookedAhead = sinceEndNanos >= Math.min(LOOKAHEAD_NANOS, context.maxDelayNanos / 3);
        return !block.lacksWitnesses(partners.outshoneBits())
                && (lookedAhead || (block.agreed != 0 && !intake.isDamaged(nowNanos)));
    }

    private boolean isAllKnown(Block block, long nowNanos) {
        return !exchange.surveyor.hasHope(block, nowNanos);
    }
}
