package org.mendcast.engine.failover.internal;

import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.ts.Clock90kHz;

/** Finds where a source continues what was shown, when the two have no bytes in common. */
final class TimeCut {
    /** The source has not come that far yet. */
    static final long NOT_YET = Long.MAX_VALUE;

    /** Unrelated clocks are this close once in 5,000 times. */
    private static final long SAME_CLOCK_NANOS = TimeUnit.SECONDS.toNanos(10);

    private TimeCut() {}

    /** The position of the first block after the last shown PCR, if the source has the same clock. */
    static OptionalLong byClock(Backlog source, Backlog shown) {
        List<Backlog.Block> recent = shown.from(shown.start());
        Collections.reverse(recent);
        Backlog.Block last = recent.stream()
                .filter(block -> block.pcr90kHz() != Backlog.Block.NO_PCR)
                .findFirst()
                .orElse(null);
        if (last == null) {
            return OptionalLong.empty();
        }
        OptionalLong cut = OptionalLong.empty();
        for (Backlog.Block block : source.from(source.start())) {
            long pcr90kHz = block.pcr90kHz();
            long aheadNanos = Clock90kHz.toNanos(Clock90kHz.between(last.pcr90kHz(), pcr90kHz));
            long lagNanos = block.arrivalNanos() - last.arrivalNanos() - aheadNanos;
            if (pcr90kHz != Backlog.Block.NO_PCR && Math.abs(lagNanos) < SAME_CLOCK_NANOS) {
                cut = OptionalLong.of(aheadNanos <= 0 ? NOT_YET : Math.min(cut.orElse(NOT_YET), block.start()));
            }
        }
        return cut;
    }

    /**
     * The position of the first block that was on the air after a time. Blocks that were held up and came in a rush
     * are dated back by their PCRs.
     */
    static long byArrival(Backlog source, long afterNanos) {
        List<Backlog.Block> blocks = source.from(source.start());
        Collections.reverse(blocks);
        long cut = NOT_YET;
        long airNanos = Long.MAX_VALUE;
        long nextPcr90kHz = Backlog.Block.NO_PCR;
        for (Backlog.Block block : blocks) {
            long pcr90kHz = block.pcr90kHz();
            if (pcr90kHz != Backlog.Block.NO_PCR) {
                long stepNanos = Clock90kHz.toNanos(Clock90kHz.between(pcr90kHz, nextPcr90kHz));
                boolean runsOn = nextPcr90kHz != Backlog.Block.NO_PCR
                        && stepNanos > 0
                        && stepNanos <= Backlog.LONGEST_BLOCK_NANOS;
                airNanos -= runsOn ? stepNanos : 0;
                nextPcr90kHz = pcr90kHz;
            }
            airNanos = Math.min(airNanos, block.arrivalNanos());
            if (airNanos <= afterNanos) {
                break;
            }
            cut = block.start();
        }
        return cut;
    }
}
