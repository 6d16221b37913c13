package org.mendcast.bridge.dvb;

import java.util.List;
import java.util.Objects;

/**
 * An adapter's latest scan. It stands in for the household's channel list until that list is changed.
 *
 * @param listChecksum of the list that the scan started from, or empty if there was none
 */
record StoredScan(String listChecksum, List<DvbChannel> channels) {
    StoredScan {
        Objects.requireNonNull(listChecksum);
        channels = List.copyOf(channels);
    }
}
