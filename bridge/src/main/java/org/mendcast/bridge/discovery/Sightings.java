package org.mendcast.bridge.discovery;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.hdhomerun.DeviceMemory;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;
import org.mendcast.hdhomerun.DeviceMemory.Sighting;

/** Which HDHomeRun each tuner URL stands for and where it was last seen. Only URLs that are in use are kept. */
final class Sightings {
    private static final String FILE = "tuner-addresses.json";

    record Stored(Map<String, Sighting> byUrl) {
        Stored {
            byUrl = new TreeMap<>(byUrl);
            byUrl.values().forEach(seen -> List.of(seen.deviceId(), seen.host()).forEach(Objects::requireNonNull));
        }
    }

    record StoredScan(List<ScannedChannel> channels) {
        StoredScan {
            channels = List.copyOf(channels);
            channels.forEach(found -> List.of(found.number(), found.name()).forEach(Objects::requireNonNull));
        }
    }

    private final Node node;
    private final StoredFile<Stored> file;
    private final Map<String, Sighting> byUrl = new TreeMap<>();
    private boolean loaded;

    Sightings(Node node) {
        this.node = node;
        this.file = node.folder().file(FILE, Stored.class);
        node.settings().onChange(SettingTable.TUNER, this::keepOnly);
    }

    DeviceMemory of(String url) {
        return new DeviceMemory() {
            @Override
            public Optional<Sighting> lastSighting() {
                return Optional.ofNullable(all().get(url));
            }

            @Override
            public void remember(Sighting sighting) {
                put(url, sighting);
            }

            @Override
            public boolean belongsToAnother(String deviceId) {
                return all().entrySet().stream()
                        .anyMatch(other -> !other.getKey().equals(url)
                                && other.getValue().deviceId().equals(deviceId));
            }

            @Override
            public List<ScannedChannel> scannedChannels(String deviceId) throws TunerException {
                try {
                    return scanFile(deviceId).read().map(StoredScan::channels).orElse(List.of());
                } catch (Refusal damaged) {
                    throw new TunerException(TunerException.Kind.FAILED, damaged.getMessage(), damaged);
                }
            }

            @Override
            public void rememberScan(String deviceId, List<ScannedChannel> channels) throws TunerException {
                try {
                    scanFile(deviceId).write(new StoredScan(channels));
                } catch (Refusal cannotSave) {
                    throw new TunerException(TunerException.Kind.FAILED, cannotSave.getMessage(), cannotSave);
                }
            }
        };
    }

    /** The ID comes from the device, so only its letters and digits go into the name. */
    private StoredFile<StoredScan> scanFile(String deviceId) {
        return node.folder().file("scan-" + deviceId.replaceAll("[^0-9A-Z]", "") + ".json", StoredScan.class);
    }

    private Map<String, Sighting> all() {
        List<String> urls = node.settings().get(SettingTable.TUNER);
        synchronized (this) {
            load();
            byUrl.keySet().retainAll(urls);
            return Map.copyOf(byUrl);
        }
    }

    private void put(String url, Sighting sighting) {
        if (node.settings().get(SettingTable.TUNER).contains(url)) {
            synchronized (this) {
                byUrl.put(url, sighting);
                save();
            }
        }
    }

    private synchronized void keepOnly(List<String> urls) {
        load();
        if (byUrl.keySet().retainAll(urls)) {
            save();
        }
    }

    private void load() {
        if (!loaded) {
            loaded = true;
            reporting(() -> file.read().ifPresent(stored -> byUrl.putAll(stored.byUrl())));
        }
    }

    private void save() {
        reporting(() -> file.write(new Stored(byUrl)));
    }

    /** Without the file, a device is still followed until the next restart. */
    private void reporting(Runnable access) {
        try {
            access.run();
            node.problems().clear(FILE);
        } catch (Refusal trouble) {
            node.problems().report(FILE, trouble.getMessage());
        }
    }
}
