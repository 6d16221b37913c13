package org.mendcast.engine.hub;

import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.repair.wire.Envelope;

/** What a hub knows of one member on one service. */
final class Seat {
    final PeerId id;
    Envelope report;
    long reportedNanos;
    long maxDelayNanos;
    /** Until when the source's word that it receives the service holds. */
    long provenUntilNanos;
    /** Until when it is passed over as a source, because it fell silent as one. */
    long shunnedUntilNanos;
    /** Until when it is taken to have holes that its neighbours do not fill. */
    long troubledUntilNanos;
    /** It has been the source, so it is served before others when upload is scarce. */
    boolean gives;

    Seat(PeerId id, Envelope report, long nowNanos) {
        this.id = id;
        this.report = report;
        provenUntilNanos = nowNanos;
        shunnedUntilNanos = nowNanos;
        troubledUntilNanos = nowNanos;
    }
}
