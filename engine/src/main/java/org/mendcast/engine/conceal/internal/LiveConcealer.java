package org.mendcast.engine.conceal.internal;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/**
 * The stage between a live channel's repair and its viewers. Tracks always keep their PIDs; the rest can be switched
 * off.
 *
 * <p>Repair may hold a block for as long as its delay allows, so silence alone does not mean an outage. The stream is
 * made to run on only once that time has passed, and then stays that far behind the air. When the broadcast returns,
 * its clock is therefore ahead of ours, and the rest of the gap is filled at once with no overlap.
 */
public final class LiveConcealer implements ChannelOutput {
    /** Beyond repair's delay: for a tuner's network, and a busy machine. */
    private static final long MARGIN_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private static final long LEAST_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(70);

    /** After the machine itself has stood still, only this much of the time is made up. The rest is counted. */
    private static final long LONGEST_CATCH_UP_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final ChannelOutput output;
    private final ConcealmentCounts counts = new ConcealmentCounts();
    private final HiddenGapDetector.Joins joins = new HiddenGapDetector.Joins(counts);
    private final TrackMapper mapper = new TrackMapper(new BitSet(), counts);
    private final ByteArrayOutputStream block = new ByteArrayOutputStream();
    private @Nullable ProgramConcealer concealer;
    private @Nullable ProgramMap served;
    private @Nullable ProgramMap announced;
    private long patienceNanos = LEAST_PATIENCE_NANOS;
    private long places;
    private long latestNanos;
    private long firstArrivalNanos;

    /** When the latest block that told the time arrived, and the time of the broadcast then. */
    private long arrivalNanos;

    private long arrivalTicks;
    private long dueNanos = Long.MAX_VALUE;

    public LiveConcealer(ChannelOutput output) {
        this.output = output;
    }

    /** @param maxDelay the longest that repair holds a block */
    public void setMaxDelay(Duration maxDelay) {
        patienceNanos = Math.max(LEAST_PATIENCE_NANOS, maxDelay.toNanos() + MARGIN_NANOS);
    }

    /** Switches concealment on or off. It is off at first. */
    public void conceal(boolean conceal, long nowNanos) {
        latestNanos = nowNanos;
        if (conceal && concealer == null) {
            concealer = newConcealer();
        } else if (!conceal && concealer != null) {
            concealer.flush();
            sendBlock();
            concealer = null;
            dueNanos = Long.MAX_VALUE;
        }
    }

    /** Something to give each aerial's packets to before repair, flagged ones included. */
    public PacketSink newAerialTap() {
        return new HiddenGapDetector(joins);
    }

    public ConcealmentCounts counts() {
        return counts;
    }

    @Override
    public void onProgram(ProgramMap program) {
        ProgramMap next = mapper.map(program);
        if (concealer != null) {
            concealer.onProgram(next, mapper::hasNewSource);
            sendBlock();
        }
        served = next;
        if (concealer == null || announced != null) {
            announce();
        }
    }

    @Override
    public void onBlock(byte[] packets, long blockArrivalNanos, long nowNanos) {
        latestNanos = nowNanos;
        byte[] mapped = mapper.isIdentity() ? packets : mapPids(packets);
        ProgramConcealer current = concealer;
        if (served == null || mapped.length == 0) {
            return;
        }
        if (current == null) {
            announce();
            output.onBlock(mapped, blockArrivalNanos, nowNanos);
            return;
        }
        guarded(() -> {
            if (dueNanos != Long.MAX_VALUE) {
                current.expect(ticksAt(blockArrivalNanos, current));
            }
            firstArrivalNanos = places == 0 ? blockArrivalNanos : firstArrivalNanos;
            current.setWaited(Clock90kHz.fromNanos(blockArrivalNanos - firstArrivalNanos));
            long readings = current.clockReadings();
            for (int at = 0; at < mapped.length; at += TsPacket.SIZE) {
                current.onPacket(mapped, at, places++);
            }
            if (current.clockReadings() != readings) { // stray packets do not end an outage
                arrivalNanos = Math.max(arrivalNanos, blockArrivalNanos);
                arrivalTicks = current.nowTicks();
                dueNanos = Math.max(arrivalNanos + patienceNanos, nowNanos + MARGIN_NANOS);
            }
        });
    }

    /** When {@link #onTimer} is next needed. */
    public long nextTimerNanos() {
        return dueNanos;
    }

    public void onTimer(long nowNanos) {
        ProgramConcealer current = concealer;
        if (current != null && nowNanos >= dueNanos) {
            latestNanos = nowNanos;
            dueNanos = nowNanos + TICK_NANOS;
            guarded(() -> current.runOnTo(ticksAt(nowNanos - patienceNanos, current)));
        }
    }

    /** The time of the broadcast that was on the air at some moment since the latest block. */
    private long ticksAt(long nanos, ProgramConcealer current) {
        long doneNanos = Clock90kHz.toNanos(current.nowTicks() - arrivalTicks);
        long surplusNanos = nanos - arrivalNanos - doneNanos - patienceNanos - LONGEST_CATCH_UP_NANOS;
        if (surplusNanos > 0) {
            arrivalNanos += surplusNanos;
            counts.count(ConcealmentCounts.Limit.OUTAGE_LENGTH);
        }
        return arrivalTicks + Clock90kHz.fromNanos(nanos - arrivalNanos);
    }

    /** A bug in here must not repeat on every block, so the stage starts afresh before it is reported. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException fault) {
            concealer = newConcealer();
            dueNanos = Long.MAX_VALUE;
            throw fault;
        } finally {
            sendBlock();
        }
    }

    private ProgramConcealer newConcealer() {
        ProgramConcealer fresh = new ProgramConcealer(
                Duration.ZERO, joins, counts, (bytes, offset, place) -> block.write(bytes, offset, TsPacket.SIZE));
        if (served != null) {
            fresh.onProgram(served, pid -> false);
        }
        if (announced != null) {
            fresh.openAtOnce();
        }
        return fresh;
    }

    private void sendBlock() {
        if (block.size() > 0) {
            byte[] packets = block.toByteArray();
            block.reset();
            announce();
            output.onBlock(packets, arrivalNanos, latestNanos);
        }
    }

    /** Viewers start when the program is announced, so that waits for the first key frame. */
    private void announce() {
        if (served != null && !served.equals(announced)) {
            announced = served;
            output.onProgram(served);
        }
    }

    private byte[] mapPids(byte[] packets) {
        byte[] mapped = new byte[packets.length];
        int length = 0;
        for (int at = 0; at < packets.length; at += TsPacket.SIZE) {
            int pid = mapper.servedPid(TsPacket.pid(packets, at));
            if (pid >= 0) {
                System.arraycopy(packets, at, mapped, length, TsPacket.SIZE);
                PacketWriter.setPid(mapped, length, pid);
                length += TsPacket.SIZE;
            }
        }
        return length == mapped.length ? mapped : Arrays.copyOf(mapped, length);
    }
}
