package org.mendcast.bridge.live;

import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.output.ProgramStream;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.ChannelOutput;

/** All that happens to a channel between repair and its viewers. Call it under the engine lock. */
final class Playout implements ChannelOutput {
    private final ProgramStream stream;
    private final Settings settings;

    Playout(Consumer<Chunk> viewers, Settings settings, long nowNanos) {
        this.settings = settings;
        stream = new ProgramStream(viewers, nowNanos);
        applySettings(nowNanos);
    }

    @Override
    public void onProgram(ProgramMap program) {
        stream.onProgram(program);
    }

    @Override
    public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
        stream.onBlock(packets, arrivalNanos, nowNanos);
    }

    void applySettings(long nowNanos) {
        stream.keepData(settings.get(SettingTable.DATA_PIDS));
    }

    void neverConceal(long nowNanos) {
        applySettings(nowNanos);
    }

    /** When {@link #onTimer} is needed sooner than its steady few times a second. */
    long nextTimerNanos() {
        return Long.MAX_VALUE;
    }

    void onTimer(long nowNanos) {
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
        return Duration.ZERO;
    }

    Duration concealedSound() {
        return Duration.ZERO;
    }

    /** How often each bound was reached. */
    Map<String, Long> overflows() {
        return Map.of("key_frame_cache", stream.tailOverflows());
    }

    /** The same before any channel has been opened. */
    static Map<String, Long> noOverflows() {
        return Map.of("key_frame_cache", 0L);
    }
}
