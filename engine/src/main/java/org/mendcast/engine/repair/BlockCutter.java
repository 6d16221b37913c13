package org.mendcast.engine.repair;

import java.util.Arrays;
import org.mendcast.engine.merge.Dating;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Gathers one aerial's packets into blocks, and gives them their times. */
final class BlockCutter {
    private static final int MOST_PACKETS = 1024;

    /** A little more than the 100 ms that PCRs may be apart. */
    private static final long OLDEST_NANOS = Spans.nanos(120);

    private static final long LONGEST_STEP_TICKS = Spans.ticks(150);
    private static final long CLOCKLESS_TICKS = Spans.ticks(1_000);

    /** How much later than the channel's clock expects a tuner may deliver, and how much earlier. */
    private static final long MOST_LATE_TICKS = Spans.ticks(4_000);

    private static final long MOST_EARLY_TICKS = Spans.ticks(2_000);

    /** Both limits where the PCR keeps jumping, and the time of arrival is the better witness. */
    private static final long MOST_OFF_WHEN_RESTLESS_TICKS = Spans.ticks(200);

    /** A tuner hands packets over some time after they came. */
    private static final long EARLY_TICKS = Spans.ticks(40);

    /** In a fade it is worth waiting this long for the PCR that dates the block's packets, if the delay allows. */
    private static final long OLDEST_IN_FADE_NANOS = Spans.nanos(350);

    final MultiplexRate rate = new MultiplexRate();

    private final Context context;
    private final BroadcastClock clock;
    private byte[] bytes = new byte[64 * TsPacket.SIZE];
    private long[] keys = new long[64];

    /** For each packet, how many the aerial had delivered. */
    private long[] places = new long[64];

    private int count;
    private boolean suspect;
    private boolean flagged;
    private long openingStamp = Stamp.NONE;
    private long openedNanos;
    private long latestNanos;

    private long lastPcr90kHz;
    private long lastPcrTicks = Stamp.NONE;
    private long horizonTicks = Long.MIN_VALUE / 2;
    private long lagNanos;
    private long exactTicks = Long.MIN_VALUE / 2;

    BlockCutter(Context context, BroadcastClock clock) {
        this.context = context;
        this.clock = clock;
    }

    /** The time up to which this aerial's blocks have been cut. */
    long horizonTicks() {
        return horizonTicks;
    }

    /** How far this aerial runs behind the channel's clock. */
    long lagNanos() {
        return lagNanos;
    }

    /** Takes the lag that another aerial's packets show, unless PCRs tell it better. */
    void onLagSeen(long seenNanos, boolean firstTime) {
        if (firstTime || isClockless()) {
            lagNanos += (seenNanos - lagNanos) / (firstTime ? 1 : 8);
        }
    }

    /** Whether packets have long come without a PCR that runs on, so that only their arrival times them. */
    boolean isClockless() {
        return horizonTicks - exactTicks > CLOCKLESS_TICKS;
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** About when the first packet of the open block was broadcast. */
    long openedTicks() {
        return openingStamp != Stamp.NONE
                ? Stamp.ticks(openingStamp)
                : clock.ticksAt(openedNanos - lagNanos) - EARLY_TICKS;
    }

    /** Notes a sign of damage elsewhere in the multiplex. */
    void suspect() {
        suspect = true;
    }

    void onFlagged() {
        suspect = true;
        flagged = true;
    }

    boolean isDue(long nowNanos) {
        boolean awaitsPcr = flagged && rate.isConstant() && Stamp.isExact(openingStamp);
        long oldestNanos =
                awaitsPcr ? Spans.clamp(context.maxDelayNanos / 5, OLDEST_NANOS, OLDEST_IN_FADE_NANOS) : OLDEST_NANOS;
        return count == MOST_PACKETS || (count > 0 && nowNanos - openedNanos > oldestNanos);
    }

    /** Places a PCR on the channel's clock. */
    long stamp(long pcr90kHz, boolean discontinuity, long nowNanos) {
        long expectedTicks = clock.ticksAt(nowNanos - lagNanos);
        long step = Clock90kHz.between(lastPcr90kHz, pcr90kHz);
        boolean restless = lastPcrTicks != Stamp.NONE && clock.isRestless(expectedTicks);
        long mostLateTicks = restless ? MOST_OFF_WHEN_RESTLESS_TICKS : MOST_LATE_TICKS;
        long mostEarlyTicks = restless ? MOST_OFF_WHEN_RESTLESS_TICKS : MOST_EARLY_TICKS;
        boolean runsOn = lastPcrTicks != Stamp.NONE
                && !discontinuity
                && step > 0
                && step <= LONGEST_STEP_TICKS
                && expectedTicks - lastPcrTicks - step < mostLateTicks;
        long earliestTicks = Math.max(lastPcrTicks + 1, expectedTicks - mostLateTicks);
        boolean frozen = lastPcrTicks != Stamp.NONE && step == 0;
        long stamp = runsOn ? Stamp.exact(lastPcrTicks + step) : Stamp.NONE;
        if (!runsOn && !frozen) {
            stamp = clock.recall(pcr90kHz, expectedTicks, earliestTicks, expectedTicks + mostEarlyTicks);
        }
        if (stamp == Stamp.NONE) {
            stamp = Stamp.estimate(Math.max(expectedTicks, Math.max(lastPcrTicks, horizonTicks) + 1));
        }
        long lateNanos = nowNanos - clock.arrivalNanos(Stamp.ticks(stamp));
        lagNanos += (lateNanos - lagNanos) / (lastPcrTicks == Stamp.NONE ? 1 : 16);
        exactTicks = Stamp.isExact(stamp) ? Stamp.ticks(stamp) : exactTicks;
        lastPcr90kHz = pcr90kHz;
        lastPcrTicks = Stamp.ticks(stamp);
        if (!frozen) {
            clock.learn(pcr90kHz, lastPcrTicks);
        } else if (isClockless()) {
            clock.onFrozen(pcr90kHz);
        }
        return stamp;
    }

    /** @param stamp counts only for a block's first packet */
    void add(byte[] packet, int offset, long key, long stamp, long nowNanos) {
        if (count == 0) {
            openingStamp = stamp;
            openedNanos = nowNanos;
        } else if (count == keys.length) {
            keys = Arrays.copyOf(keys, 2 * count);
            places = Arrays.copyOf(places, 2 * count);
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        System.arraycopy(packet, offset, bytes, count * TsPacket.SIZE, TsPacket.SIZE);
        places[count] = rate.packets();
        keys[count++] = key;
        latestNanos = nowNanos;
    }

    /** @param closingStamp of the PCR that begins the next block, or none */
    Block cut(long closingStamp, int witness, ProgramMap program) {
        long spanTicks = Clock90kHz.fromNanos(latestNanos - openedNanos);
        Strip strip = new Strip(count + 2);
        Block block = new Block(strip, program, openedNanos);
        if (openingStamp != Stamp.NONE) {
            block.ticks = Stamp.ticks(openingStamp);
        } else {
            block.ticks = closingStamp != Stamp.NONE
                    ? Stamp.ticks(closingStamp) - spanTicks - 1
                    : Math.max(horizonTicks, clock.ticksAt(openedNanos - lagNanos));
            strip.addFence(Stamp.estimate(block.ticks));
        }
        block.endTicks = closingStamp != Stamp.NONE ? Stamp.ticks(closingStamp) : block.ticks + spanTicks + 1;
        block.endsOnExactPcr = Stamp.isExact(closingStamp);
        byte[] kept = Arrays.copyOf(bytes, count * TsPacket.SIZE);
        for (int n = 0; n < count; n++) {
            strip.setBytes(strip.add(keys[n], witness, 0), kept, n * TsPacket.SIZE);
        }
        if (openingStamp != Stamp.NONE) {
            strip.setStamp(0, openingStamp);
        }
        strip.addFence(Stamp.of(block.endTicks, block.endsOnExactPcr));
        Dating.date(strip, 0, strip.size());
        strip.truncate(strip.size() - 1);
        if (block.liesBetweenExactPcrs()) {
            dateByCount(block);
        }
        block.suspect = suspect;
        suspect = false;
        flagged = false;
        horizonTicks = block.endTicks;
        count = 0;
        return block;
    }

    private void dateByCount(Block block) {
        rate.onStep(block.endTicks - block.ticks, rate.packets() - places[0], suspect);
        for (int n = 1; suspect && rate.isConstant() && n < count; n++) {
            Dating.narrow(
                    block.strip,
                    n,
                    block.ticks + rate.leastTicks(places[n] - places[0]),
                    block.endTicks - rate.leastTicks(rate.packets() - places[n]));
        }
    }

    /** Forgets the times, which were on the clock of another broadcast. */
    void reset() {
        count = 0;
        lastPcrTicks = Stamp.NONE;
        exactTicks = Long.MIN_VALUE / 2;
        lagNanos = 0;
    }
}
