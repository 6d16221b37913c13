package org.mendcast.bridge.pool;

import org.mendcast.engine.tuner.TunerException;

/** One user's share in a tuned multiplex. Call it under the engine lock. */
public final class Lease {
    private final Tuning tuning;
    private final Receiver receiver;
    private Priority priority;
    private boolean open = true;

    Lease(Tuning tuning, Priority priority, Receiver receiver) {
        this.tuning = tuning;
        this.priority = priority;
        this.receiver = receiver;
    }

    public Tuning tuning() {
        return tuning;
    }

    public boolean isOpen() {
        return open;
    }

    public void setPriority(Priority next, long nowNanos) {
        if (open && next != priority) {
            priority = next;
            tuning.freeIfUnheld(nowNanos);
        }
    }

    /** Gives the share up. The receiver hears nothing more. */
    public void close(long nowNanos) {
        if (open) {
            open = false;
            tuning.remove(this, nowNanos);
        }
    }

    Priority priority() {
        return priority;
    }

    void deliver(byte[] bytes, int offset, long nowNanos) {
        if (open) {
            receiver.onPacket(bytes, offset, nowNanos);
        }
    }

    void end(TunerException reason, long nowNanos) {
        if (open) {
            open = false;
            receiver.onEnded(reason, nowNanos);
        }
    }
}
