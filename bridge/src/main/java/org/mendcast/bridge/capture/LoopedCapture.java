package org.mendcast.bridge.capture;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.ts.TsPacket;

/**
 * A capture without end, in stretches that each have a time. Its packets are never altered. Where it starts again,
 * each PID gets a packet that signals the discontinuity (ISO/IEC 13818-1, 2.4.3.5), so that neither repair nor a
 * player takes the jump in counters and clocks for damage.
 */
final class LoopedCapture implements AutoCloseable {
    /** More than lie between two PCRs of any real multiplex. */
    private static final int MAX_UNTIMED_PACKETS = 4096;

    private static final long SHORTEST_LOOP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Path file;
    private final OnAir.Broadcast broadcast;
    private final CaptureClock clock = new CaptureClock();
    private final BitSet seenThisLoop = new BitSet(TsPacket.PID_COUNT);
    private CaptureReader reader;
    private byte[] packets = new byte[256 * TsPacket.SIZE];
    private int filledBytes;
    private int timedBytes;
    private long loopStartNanos;

    LoopedCapture(Path file, OnAir.Broadcast broadcast) throws IOException {
        this.file = file;
        this.broadcast = broadcast;
        reader = new CaptureReader(file, this::onPacket);
    }

    /** Drops the present stretch and reads the next, which is never empty. */
    void advance() throws IOException {
        System.arraycopy(packets, timedBytes, packets, 0, filledBytes - timedBytes);
        filledBytes -= timedBytes;
        timedBytes = 0;
        while (timedBytes == 0) {
            boolean more = reader.readMore();
            if (!more || filledBytes - timedBytes >= MAX_UNTIMED_PACKETS * TsPacket.SIZE) {
                clock.estimate();
                timedBytes = filledBytes;
            }
            if (!more) {
                startAgain();
            }
        }
    }

    /** Holds the present stretch from its first byte. */
    byte[] packets() {
        return packets;
    }

    int stretchBytes() {
        return timedBytes;
    }

    /** When the present stretch ends, counted from the start of the broadcast. */
    long stretchEndNanos() {
        return clock.elapsedNanos();
    }

    /** Passes over the whole loops that lie before a time, once a loop's length is known. Call before reading. */
    void skipLoopsBefore(long nanos) {
        long loopNanos = broadcast.loopNanos();
        if (loopNanos > 0) {
            loopStartNanos = nanos - nanos % loopNanos;
            clock.restartAt(loopStartNanos);
        }
    }

    @Override
    public void close() {
        reader.close();
    }

    private void startAgain() throws IOException {
        if (reader.packets() == 0) {
            throw new IOException(file + " no longer holds a transport stream");
        }
        reader.close();
        reader = new CaptureReader(file, this::onPacket);
        loopStartNanos += broadcast.agreeOnLoop(Math.max(SHORTEST_LOOP_NANOS, clock.elapsedNanos() - loopStartNanos));
        clock.restartAt(loopStartNanos);
        seenThisLoop.clear();
    }

    private void onPacket(byte[] bytes, int offset) {
        if (filledBytes + 2 * TsPacket.SIZE > packets.length) {
            packets = Arrays.copyOf(packets, packets.length * 2);
        }
        int pid = TsPacket.pid(bytes, offset);
        if (!seenThisLoop.get(pid) && !TsPacket.isFlagged(bytes, offset)) {
            seenThisLoop.set(pid);
            if (loopStartNanos > 0 && pid != TsPacket.NULL_PID) {
                appendDiscontinuity(
                        pid, TsPacket.counter(bytes, offset) - (TsPacket.hasPayload(bytes, offset) ? 1 : 0));
            }
        }
        System.arraycopy(bytes, offset, packets, filledBytes, TsPacket.SIZE);
        filledBytes += TsPacket.SIZE;
        if (clock.onPacket(bytes, offset)) {
            timedBytes = filledBytes;
        }
    }

    private void appendDiscontinuity(int pid, int counter) {
        Arrays.fill(packets, filledBytes, filledBytes + TsPacket.SIZE, (byte) 0xFF);
        packets[filledBytes] = TsPacket.SYNC_BYTE;
        packets[filledBytes + 1] = (byte) (pid >> 8);
        packets[filledBytes + 2] = (byte) pid;
        packets[filledBytes + 3] = (byte) (0x20 | (counter & 0x0F)); // an adaptation field and no payload
        packets[filledBytes + 4] = (byte) (TsPacket.SIZE - TsPacket.HEADER_SIZE - 1);
        packets[filledBytes + 5] = (byte) 0x80; // discontinuity_indicator
        filledBytes += TsPacket.SIZE;
    }
}
