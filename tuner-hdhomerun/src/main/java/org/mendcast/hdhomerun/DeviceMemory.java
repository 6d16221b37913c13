package org.mendcast.hdhomerun;

import java.util.List;
import java.util.Optional;
import org.mendcast.engine.tuner.TunerException;

/** What outlasts a restart of the device that one tuner URL names. */
public interface DeviceMemory {
    /** Which device was last seen, and where. */
    record Sighting(String deviceId, String host, int port) {}

    /** A channel that a scan found on a model that keeps no lineup. */
    record ScannedChannel(
            String number, String name, long frequencyHz, int transportStreamId, int programNumber, boolean encrypted) {
        ScannedChannel withNumber(String other) {
            return new ScannedChannel(other, name, frequencyHz, transportStreamId, programNumber, encrypted);
        }
    }

    Optional<Sighting> lastSighting();

    /** A failure to store it must not cost anybody a stream, so it is not thrown. */
    void remember(Sighting sighting);

    /** Whether another tuner URL stands for this device. */
    boolean belongsToAnother(String deviceId);

    List<ScannedChannel> scannedChannels(String deviceId) throws TunerException;

    void rememberScan(String deviceId, List<ScannedChannel> channels) throws TunerException;
}
