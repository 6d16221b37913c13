package org.mendcast.bridge.capture;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;

/**
 * Keeps captures of one transport stream in step, so that two damaged copies behave like two aerials. A broadcast
 * starts from its beginning when its first tuner opens, and later tuners join it where it is.
 */
public final class OnAir {
    /** Damage at either end makes a copy a little shorter. Copies that differ by more are different recordings. */
    private static final long SAME_LOOP_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final Map<Integer, Broadcast> byTransportStream = new HashMap<>();

    /** The capture that a {@code file:} URL names, as a tuner. */
    public TunerDevice device(String url) throws TunerException {
        return new FileTuner(url, this);
    }

    synchronized Broadcast join(int transportStreamId, long nowNanos) {
        Broadcast broadcast = byTransportStream.get(transportStreamId);
        if (broadcast == null || broadcast.tuners.get() == 0) {
            broadcast = new Broadcast(nowNanos);
            byTransportStream.put(transportStreamId, broadcast);
        }
        broadcast.tuners.incrementAndGet();
        return broadcast;
    }

    static final class Broadcast {
        final long startNanos;
        private final AtomicInteger tuners = new AtomicInteger();
        private long loopNanos;

        Broadcast(long startNanos) {
            this.startNanos = startNanos;
        }

        /** 0 until a tuner has reached the end. */
        synchronized long loopNanos() {
            return loopNanos;
        }

        /** The time that a loop of this length should take, so that copies do not drift apart. */
        synchronized long agreeOnLoop(long ownNanos) {
            if (loopNanos == 0) {
                loopNanos = ownNanos;
            }
            return Math.abs(ownNanos - loopNanos) < SAME_LOOP_NANOS ? loopNanos : ownNanos;
        }

        void leave() {
            tuners.decrementAndGet();
        }
    }
}
