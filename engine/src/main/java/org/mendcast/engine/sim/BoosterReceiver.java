package org.mendcast.engine.sim;

import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;

/** The baseline, which knows of one tuner only. */
final class BoosterReceiver implements Receiver {
    private final Booster booster;

    BoosterReceiver(Links links, long viewerTimeoutNanos, Viewer viewer, long seed) {
        booster = new Booster(links, viewerTimeoutNanos, viewer::onPackets, seed);
    }

    @Override
    public LinkListener listener(Lane lane) {
        return booster;
    }

    @Override
    public void openTuner(int tuner) {
        // To BooSTER a reset is one more gap.
    }

    @Override
    public void closeTuner(int tuner) {
        // To BooSTER a reset is one more gap.
    }

    @Override
    public void onPacket(int tuner, byte[] bytes, int offset, long nowNanos) {
        if (tuner == 0) {
            booster.onPacket(bytes, offset, nowNanos);
        }
    }

    @Override
    public void onTimer(long nowNanos) {
        booster.onTimer(nowNanos);
    }

    @Override
    public long nextTimerNanos(long nowNanos) {
        return booster.nextTimerNanos(nowNanos);
    }
}
