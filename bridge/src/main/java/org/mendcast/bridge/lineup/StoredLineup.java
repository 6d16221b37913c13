package org.mendcast.bridge.lineup;

import java.util.List;
import java.util.Map;
import org.mendcast.engine.tuner.DeviceInfo;

/**
 * The content of lineup.json in the data folder.
 *
 * @param deviceId by which media servers know this bridge
 * @param tuners what each device last said of itself, by its URL
 * @param entries in the order of their numbers
 */
record StoredLineup(String deviceId, int nextId, Map<String, DeviceInfo> tuners, List<LineupEntry> entries) {
    StoredLineup {
        tuners = Map.copyOf(tuners);
        entries = List.copyOf(entries);
        if (!deviceId.matches("[0-9A-F]{8}")
                || entries.stream().map(LineupEntry::number).distinct().count() < entries.size()
                || entries.stream().map(LineupEntry::id).distinct().count() < entries.size()
                || entries.stream().anyMatch(entry -> entry.id() >= nextId)) {
            throw new IllegalArgumentException("The device id, or an entry's id or number, is wrong");
        }
    }

    StoredLineup withEntries(List<LineupEntry> next) {
        return new StoredLineup(deviceId, nextId, tuners, next);
    }
}
