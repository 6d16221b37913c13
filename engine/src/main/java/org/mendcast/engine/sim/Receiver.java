package org.mendcast.engine.sim;

import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;

/** The software that one simulated household runs. */
interface Receiver {
    /** Where a receiver puts what its viewer gets. */
    @FunctionalInterface
    interface Viewer {
        void onPackets(byte[] packets);
    }

    LinkListener listener(Lane lane);

    void openTuner(int tuner);

    void closeTuner(int tuner);

    void onPacket(int tuner, byte[] bytes, int offset, long nowNanos);

    void onTimer(long nowNanos);

    long nextTimerNanos(long nowNanos);
}
