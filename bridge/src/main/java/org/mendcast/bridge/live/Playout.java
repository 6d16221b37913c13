package org.mendcast.bridge.live;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.conceal.internal.ConcealmentCounts;
import org.mendcast.engine.conceal.internal.LiveConcealer;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.output.ProgramStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.ts.PacketSink;

/** All that happens to a channel between repair and its viewers. Call it under the engine lock. */
final class Playout implements ChannelOutput {
    private static final String KEY_FRAME_CACHE = "key_frame_cache";

    private final ProgramStream stream;
    private final LiveConcealer concealer;
    private final Settings settings;
    private boolean mayConceal = true;

    Playout(Consumer<Chunk> viewers, Settings settings, long nowNanos) {
        this.settings = settings;
        stream = new ProgramStream(viewers, nowNanos);
        concealer = new LiveConcealer(stream);
        applySettings(nowNanos);
    }

    @Override
    public void onProgram(ProgramMap program) {
        concealer.onProgram(program);
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        concealer.onBlock(packets, arrivalNanos, nowNanos);
    }

    /** Something to give each source's packets to as they come from its tuner, flagged ones included. */
    PacketSink newSourceTap() {
        return concealer.newAerialTap();
    }

    void applySettings(long nowNanos) {
        stream.keepData(settings.get(SettingTable.DATA_PIDS));
        concealer.conceal(mayConceal && settings.get(SettingTable.CONCEAL), nowNanos);
        concealer.setMaxDelay(settings.get(SettingTable.MAX_DELAY));
    }

    void neverConceal(long nowNanos) {
        mayConceal = false;
        applySettings(nowNanos);
    }

    /** When {@link #onTimer} is needed sooner than its steady few times a second. */
    long nextTimerNanos() {
        return concealer.nextTimerNanos();
    }

    void onTimer(long nowNanos) {
        concealer.setMaxDelay(settings.get(SettingTable.MAX_DELAY));
        concealer.onTimer(nowNanos);
        stream.onTimer(nowNanos);
    }

    /** Whether a viewer can start. */
    boolean hasStarted() {
        return stream.hasStarted();
    }

    /** Gives a newcomer what it needs before the next live chunk. */
    void replayTail(Consumer<Chunk> newcomer) {
        stream.replayTail(newcomer);
    }

    Duration concealedPicture() {
        return concealer.counts().picture();
    }

    Duration concealedSound() {
        return concealer.counts().sound();
    }

    /** How often each bound was reached. */
    Map<String, Long> overflows() {
        return overflows(concealer.counts(), stream.tailOverflows());
    }

    /** The same before any channel has been opened. */
    static Map<String, Long> noOverflows() {
        return overflows(new ConcealmentCounts(), 0);
    }

    private static Map<String, Long> overflows(ConcealmentCounts counts, long tailOverflows) {
        Map<String, Long> all = new HashMap<>(counts.overflows());
        all.put(KEY_FRAME_CACHE, tailOverflows);
        return all;
    }
}
