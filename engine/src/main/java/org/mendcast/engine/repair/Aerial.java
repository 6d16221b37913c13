package org.mendcast.engine.repair;

import org.jspecify.annotations.Nullable;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramFollower;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** One tuner's feed into a channel. */
public final class Aerial {
    private static final int SEEN = 0x10;

    final Reception reception = new Reception();
    final BlockCutter cutter;

    /** Its bit among the witnesses; 0 until it is known to receive the same broadcast as the first aerial. */
    int witness;

    /** Its last block as it was cut, which anchors the next one in a merge. */
    final Strip previous = new Strip(0);

    long previousTicks;
    long previousEndTicks;

    private final Context context;
    private final Intake intake;
    private final ProgramFollower follower;
    private final Continuity continuity;
    private final Repeats.Watcher watcher;
    private final Padding padding;
    private final byte[] otherCounters = new byte[TsPacket.PID_COUNT];
    private @Nullable ProgramMap program;
    private boolean gapInBlock;
    private boolean closed;

    Aerial(Context context, Intake intake, Workbench bench, int programNumber) {
        this.context = context;
        this.intake = intake;
        cutter = new BlockCutter(context, bench.clock);
        continuity = new Continuity(context);
        watcher = bench.repeats.newWatcher();
        padding = bench.padding;
        follower = new ProgramFollower(programNumber, this::onProgram);
    }

    /** Takes the program as known, so that packets count before the stream's own tables have come round. */
    public void assume(ProgramMap map, long nowNanos) {
        context.nowNanos = nowNanos;
        onProgram(map);
    }

    /**
     * Takes it as proven that it receives the same broadcast as the first aerial, so that its packets count at once.
     *
     * @param behindNanos negative if it runs ahead
     */
    public void assumeInStep(long behindNanos) {
        intake.onSeenByBoth(this, behindNanos);
    }

    /** Takes every packet that the tuner delivers, flagged ones and other programs' too. */
    public void onPacket(byte[] bytes, int offset, long nowNanos) {
        context.nowNanos = nowNanos;
        take(bytes, offset, nowNanos);
    }

    /** The same for a packet that the tuner delivered a moment ago. They must come in their order. */
    public void onEarlierPacket(byte[] bytes, int offset, long arrivalNanos) {
        take(bytes, offset, arrivalNanos);
    }

    private void take(byte[] bytes, int offset, long nowNanos) {
        if (closed) {
            return;
        }
        cutter.rate.onPacket();
        if (TsPacket.isFlagged(bytes, offset)) {
            reception.onFlagged(nowNanos);
            cutter.onFlagged();
            return;
        }
        follower.onPacket(bytes, offset);
        int pid = TsPacket.pid(bytes, offset);
        ProgramMap map = program;
        if (map == null || !map.carries(pid)) {
            watchOtherProgram(bytes, offset, pid);
            return;
        }
        long key = PacketKey.of(bytes, offset);
        boolean afterGap = continuity.step(key, 0) != 0;
        boolean isPcr = pid == map.pcrPid() && PacketKey.hasPcr(key);
        watcher.see(key);
        padding.see(key, bytes, offset);
        reception.onPacket(afterGap, nowNanos);
        if (!intake.admits(this, key, nowNanos)) {
            return;
        }
        gapInBlock |= afterGap;
        long stamp = Stamp.NONE;
        if (isPcr) {
            boolean discontinuity = TsPacket.signalsDiscontinuity(bytes, offset);
            stamp = cutter.stamp(TsPacket.pcr90kHz(bytes, offset), discontinuity, nowNanos);
            intake.onPcr(this, stamp, nowNanos);
        }
        if (isPcr || cutter.isDue(nowNanos)) {
            flush(stamp);
        }
        cutter.add(bytes, offset, key, stamp, nowNanos);
    }

    /** A burst takes all programs' packets, so their counters may show a loss that this program's do not. */
    private void watchOtherProgram(byte[] bytes, int offset, int pid) {
        byte counter = (byte) (SEEN | TsPacket.counter(bytes, offset));
        boolean counted = pid != TsPacket.NULL_PID && otherCounters[pid] != 0;
        if (counted && ((counter - otherCounters[pid]) & 0xF) > 1) {
            cutter.suspect();
        }
        otherCounters[pid] = counter;
    }

    /** Hands on what it still has, and leaves the channel. */
    public void close() {
        if (!closed) {
            flush(Stamp.NONE);
            closed = true;
            intake.remove(this);
        }
    }

    @Nullable
    ProgramMap program() {
        return program;
    }

    void flush(long closingStamp) {
        boolean clean = !gapInBlock;
        gapInBlock = false;
        if (!cutter.isEmpty() && program != null) {
            intake.onBlock(this, cutter.cut(closingStamp, witness, program), clean);
        }
    }

    private void onProgram(ProgramMap map) {
        if (!map.equals(program)) {
            flush(Stamp.NONE);
            program = map;
            intake.onProgram(this, map);
        }
    }
}
