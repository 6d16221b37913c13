package org.mendcast.hdhomerun;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A memory that ends with the process. */
class TransientMemory implements DeviceMemory {
    private @Nullable Sighting last;
    private String scannedDeviceId = "";
    private List<ScannedChannel> scanned = List.of();

    @Override
    public synchronized Optional<Sighting> lastSighting() {
        return Optional.ofNullable(last);
    }

    @Override
    public synchronized void remember(Sighting sighting) {
        last = sighting;
    }

    @Override
    public boolean belongsToAnother(String deviceId) {
        return false;
    }

    @Override
    public synchronized List<ScannedChannel> scannedChannels(String deviceId) {
        return scannedDeviceId.equals(deviceId) ? scanned : List.of();
    }

    @Override
    public synchronized void rememberScan(String deviceId, List<ScannedChannel> channels) {
        scannedDeviceId = deviceId;
        scanned = List.copyOf(channels);
    }
}
