package org.mendcast.bridge.pool;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Threads;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread that opens and reads one tuning's stream. It makes every call that may block, outside the engine lock. */
final class TunerReader {
    private static final Logger LOG = LoggerFactory.getLogger(TunerReader.class);
    private static final int BUFFER_BYTES = 256 * TsPacket.SIZE;
    private static final long RELEASE_WAIT_MILLIS = 2000;
    private static final long BUSY_PAUSE_MILLIS = 100;

    private final Tuning tuning;
    private final EngineLoop engine;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final CountDownLatch released = new CountDownLatch(1);
    private final AtomicBoolean askingSignal = new AtomicBoolean();
    private volatile @Nullable TunerStream stream;
    private volatile @Nullable Signal signal;
    private volatile boolean stopped;
    private volatile boolean refused;
    private @Nullable Thread thread;
    private int filledBytes;

    TunerReader(Tuning tuning, EngineLoop engine) {
        this.tuning = tuning;
        this.engine = engine;
    }

    /** @param predecessors may still hold the tuner that this one is to get */
    void start(List<CountDownLatch> predecessors) {
        thread = Threads.start("tuner", () -> run(predecessors));
    }

    boolean mayHoldTuner() {
        return !refused;
    }

    /** Returns at once, with a latch that opens when the device has its tuner back. */
    CountDownLatch stop() {
        stopped = true;
        TunerStream open = stream;
        if (open != null) {
            Threads.start("tuner-release", open::close);
        } else if (thread != null) {
            thread.interrupt();
        }
        return released;
    }

    Optional<Signal> signal() {
        return Optional.ofNullable(signal);
    }

    void refreshSignal(Executor executor) {
        TunerStream open = stream;
        if (open != null && askingSignal.compareAndSet(false, true)) {
            executor.execute(() -> {
                try {
                    signal = open.signal().orElse(null);
                } finally {
                    askingSignal.set(false);
                }
            });
        }
    }

    static void awaitReleases(List<CountDownLatch> releases) {
        long deadlineNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(RELEASE_WAIT_MILLIS);
        try {
            for (CountDownLatch release : releases) {
                if (!release.await(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                    LOG.debug("A tuner is slow to be released");
                }
            }
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
    }

    private void run(List<CountDownLatch> predecessors) {
        String name = tuning.tuner().name();
        try (TunerStream open = open(predecessors)) {
            stream = open;
            engine.run(tuning::onOpened);
            // An interrupt that came too late to stop the tuning must not cut the release short.
            Thread.interrupted();
            LongConsumer deliver = now -> tuning.onBytes(buffer, filledBytes, now);
            // No pause between reads: unread bytes hold TCP's acknowledgements back, and a device has little room.
            while (!stopped && (filledBytes = open.read(buffer, 0, buffer.length)) >= 0) {
                engine.runGuarded(deliver);
            }
            fail(new TunerException(TunerException.Kind.UNREACHABLE, name + " ended its stream."));
        } catch (TunerException refusal) {
            refused = true;
            fail(refusal);
        } catch (IOException broken) {
            String message = "The stream from " + name + " broke (" + broken.getMessage() + ").";
            fail(new TunerException(TunerException.Kind.UNREACHABLE, message, broken));
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | Error bug) {
            LOG.error("The driver of {} failed", name, bug);
            fail(new TunerException(
                    TunerException.Kind.FAILED, "The driver of " + name + " failed. See the log.", bug));
        } finally {
            released.countDown();
        }
    }

    private TunerStream open(List<CountDownLatch> predecessors) throws TunerException, InterruptedException {
        awaitReleases(predecessors);
        while (!stopped) {
            try {
                boolean asStandby = engine.call(now -> tuning.priority().isStandby());
                return tuning.tuner().open(tuning.channel(), asStandby);
            } catch (TunerException refusal) {
                if (refusal.kind() != TunerException.Kind.BUSY || !engine.call(tuning::onBusy)) {
                    throw refusal;
                }
                Thread.sleep(BUSY_PAUSE_MILLIS);
            }
        }
        throw new InterruptedException("Nobody wants the tuner any more");
    }

    private void fail(TunerException reason) {
        engine.runGuarded(now -> tuning.fail(reason, now));
    }
}
