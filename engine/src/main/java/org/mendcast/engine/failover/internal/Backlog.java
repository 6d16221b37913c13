package org.mendcast.engine.failover.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.ts.TsPacket;

/** The last seconds of a stream, as references to its blocks. A packet's position counts from the stream's first. */
final class Backlog {
    /** As long as repair keeps the same arrays for members, so that they cost no memory of their own. */
    static final long KEPT_NANOS = TimeUnit.SECONDS.toNanos(8);

    /** A longer wait for a block is a silence, and no measure of how much the block holds. */
    static final long LONGEST_BLOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(150);

    private static final long MOST_BYTES = 32L << 20;

    /**
     * Some packets in a row.
     *
     * @param start the position of the first
     * @param waitNanos since the block before it arrived
     * @param hasGap the counters show a loss in it or just before it
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Block(byte[] packets, ServicePids pids, long start, long arrivalNanos, long waitNanos, boolean hasGap) {
        static final long NO_PCR = -1;

        long end() {
            return start + packets.length / TsPacket.SIZE;
        }

        int offsetOf(long position) {
            return (int) (position - start) * TsPacket.SIZE;
        }

        /** About how much of the broadcast it holds, and rather too little. */
        long spanNanos() {
            return Math.min(waitNanos, LONGEST_BLOCK_NANOS);
        }

        /** Repair cuts blocks at PCRs, so one that has a PCR mostly begins with it. */
        long pcr90kHz() {
            for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
                if (pids.bearsClock(packets, at)) {
                    return TsPacket.pcr90kHz(packets, at);
                }
            }
            return NO_PCR;
        }
    }

    private final Overflows overflows;
    private final Deque<Block> blocks = new ArrayDeque<>();
    private long spanNanos;
    private long end = 1;

    Backlog(Overflows overflows) {
        this.overflows = overflows;
    }

    /** Blocks go by how much has come after them and not by their age, so that they outlast an outage. */
    void add(byte[] packets, ServicePids pids, long arrivalNanos, boolean hasGap) {
        long waitNanos = blocks.isEmpty() ? 0 : Math.max(0, arrivalNanos - last().arrivalNanos());
        Block block = new Block(packets, pids, end, arrivalNanos, waitNanos, hasGap);
        blocks.add(block);
        end = block.end();
        spanNanos += block.spanNanos();
        while (spanNanos > KEPT_NANOS || (end - start()) * TsPacket.SIZE > MOST_BYTES) {
            overflows.backlog += spanNanos > KEPT_NANOS ? 0 : 1;
            spanNanos -= blocks.removeFirst().spanNanos();
        }
    }

    boolean isEmpty() {
        return blocks.isEmpty();
    }

    Block last() {
        return blocks.getLast();
    }

    /** The position of the oldest packet that is kept; always above 0. */
    long start() {
        return blocks.isEmpty() ? end : blocks.getFirst().start();
    }

    long end() {
        return end;
    }

    long spanNanos() {
        return spanNanos;
    }

    /** The blocks that have packets at or after a position, oldest first. */
    List<Block> from(long position) {
        List<Block> found = new ArrayList<>();
        for (Iterator<Block> newest = blocks.descendingIterator(); newest.hasNext(); ) {
            Block block = newest.next();
            if (block.end() <= position) {
                break;
            }
            found.add(block);
        }
        Collections.reverse(found);
        return found;
    }
}
