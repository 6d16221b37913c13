package org.mendcast.bridge.capture;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerStream;

/** Hands over a capture's packets as they fall due. */
final class CaptureStream implements TunerStream {
    private static final long TICK_MILLIS = 15;

    /** After a shorter stall it catches up. After a longer one it skips ahead, so as not to flood the viewers. */
    private static final long LONGEST_LAG_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final OnAir.Broadcast broadcast;
    private final LoopedCapture capture;
    private final LongSupplier clock;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final long joinedNanos;
    private long stretchStartNanos;
    private int sentBytes;

    CaptureStream(Path file, OnAir.Broadcast broadcast, long nowNanos, LongSupplier clock) throws IOException {
        this.broadcast = broadcast;
        this.clock = clock;
        joinedNanos = nowNanos - broadcast.startNanos;
        capture = new LoopedCapture(file, broadcast);
        capture.skipLoopsBefore(joinedNanos);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        try {
            do {
                int count = readDue(buffer, offset, length);
                if (count != 0) {
                    return count;
                }
            } while (!closed.await(TICK_MILLIS, TimeUnit.MILLISECONDS));
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
        return -1;
    }

    /** Like {@link #read}, but gives 0 instead of waiting. */
    synchronized int readDue(byte[] buffer, int offset, int length) throws IOException {
        // In whole ticks, or a fast multiplex would always have one more packet due and never let the reader sleep.
        long tickNanos = TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS);
        long airNanos = (clock.getAsLong() - broadcast.startNanos) / tickNanos * tickNanos + tickNanos;
        long tooOldNanos = Math.max(joinedNanos, airNanos - LONGEST_LAG_NANOS);
        while (closed.getCount() > 0
                && (sentBytes == capture.stretchBytes() || capture.stretchEndNanos() < tooOldNanos)) {
            stretchStartNanos = capture.stretchEndNanos();
            capture.advance();
            sentBytes = stretchStartNanos < tooOldNanos ? bytesDueBy(tooOldNanos) : 0;
        }
        if (closed.getCount() == 0) {
            return -1;
        }
        int count = Math.max(0, Math.min(length, bytesDueBy(airNanos) - sentBytes));
        System.arraycopy(capture.packets(), sentBytes, buffer, offset, count);
        sentBytes += count;
        return count;
    }

    @Override
    public Optional<Signal> signal() {
        return Optional.empty();
    }

    @Override
    public void close() {
        synchronized (closed) {
            if (closed.getCount() == 0) {
                return;
            }
            closed.countDown();
        }
        broadcast.leave();
        synchronized (this) {
            capture.close();
        }
    }

    /** The stretch's packets are spread evenly over its time. */
    private int bytesDueBy(long airNanos) {
        if (airNanos >= capture.stretchEndNanos()) {
            return capture.stretchBytes();
        }
        double share =
                (double) (airNanos - stretchStartNanos) / Math.max(1, capture.stretchEndNanos() - stretchStartNanos);
        int packets = (int) (Math.max(0, share) * capture.stretchBytes() / TsPacket.SIZE);
        return packets * TsPacket.SIZE;
    }
}
