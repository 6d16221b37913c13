package org.mendcast.bridge.dvb;

import org.mendcast.engine.tuner.TunerChannel;

/**
 * One entry of a channel list. A service ID or PID that the list does not give is 0.
 *
 * @param number the list's own channel number, or empty
 * @param transportStreamId {@link TunerChannel#UNKNOWN} if the list does not give it
 */
record ListEntry(
        String name,
        String number,
        Tuning tuning,
        int serviceId,
        int transportStreamId,
        int videoPid,
        int audioPid,
        boolean scrambled) {

    /** False for the entries of a scan table, which only say where a multiplex is, and for services with no content. */
    boolean isPlayable() {
        return serviceId > 0 || videoPid > 0 || audioPid > 0;
    }

    boolean isRadio() {
        return videoPid == 0 && audioPid > 0;
    }

    ListEntry withTuning(Tuning other) {
        return new ListEntry(name, number, other, serviceId, transportStreamId, videoPid, audioPid, scrambled);
    }
}
