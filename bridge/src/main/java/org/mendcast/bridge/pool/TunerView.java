package org.mendcast.bridge.pool;

import java.util.Optional;
import org.mendcast.engine.tuner.DeviceInfo;

/**
 * A device as the page shows it.
 *
 * @param device empty until it has answered once
 * @param problem why it cannot be used now, or else why its last scan failed, or empty
 */
public record TunerView(
        String url,
        Optional<DeviceInfo> device,
        String problem,
        int tunersInUse,
        int channels,
        boolean usable,
        Optional<Scan> scan) {

    /** How far a running scan has come. */
    public record Scan(int percent, int channelsFound) {}
}
