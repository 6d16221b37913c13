package org.mendcast.bridge.guide;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.bridge.store.StoredFile;

/** Logos by lineup id, one file each. The pictures stay on disk. */
final class LogoFolder {
    /** {@code fileName} changes with the picture, because servers keep a logo for as long as its address stays. */
    record Entry(String url, long savedAtSeconds, int bytes, String fileName) {}

    private final Path folder;
    private final String prefix;
    private final Problems problems;
    /** At most one for each channel. */
    private final Map<Integer, Optional<Entry>> entries = new HashMap<>();

    LogoFolder(Path folder, String deviceId, Problems problems) {
        this.folder = folder;
        this.prefix = deviceId + "-";
        this.problems = problems;
    }

    synchronized Optional<Entry> entry(int id) {
        return entries.computeIfAbsent(
                id,
                unused -> read(id).map(logo -> {
                    String name = "%d-%08x.%s".formatted(id, Arrays.hashCode(logo.picture()), logo.kind());
                    return new Entry(logo.url(), logo.savedAtSeconds(), logo.picture().length, name);
                }));
    }

    /** A damaged file is reported, and counts as none. */
    Optional<StoredLogo> read(int id) {
        StoredFile<StoredLogo> file = file(id);
        try {
            Optional<StoredLogo> logo = file.read();
            problems.clear(file.path().toString());
            return logo;
        } catch (Refusal damaged) {
            problems.report(file.path().toString(), damaged.getMessage());
            return Optional.empty();
        }
    }

    /** @throws Refusal if the disk refuses */
    synchronized void put(int id, StoredLogo logo) {
        try {
            Files.createDirectories(folder);
        } catch (IOException failure) {
            throw new Refusal("Cannot save a logo in " + folder + ": " + AtomicFiles.explain(failure), failure);
        }
        file(id).write(logo);
        entries.remove(id);
    }

    /** @throws Refusal if the disk refuses */
    synchronized void remove(int id) {
        try {
            Files.deleteIfExists(file(id).path());
            entries.remove(id);
        } catch (IOException failure) {
            throw new Refusal("Cannot delete " + file(id).path() + ": " + AtomicFiles.explain(failure), failure);
        }
    }

    private StoredFile<StoredLogo> file(int id) {
        return new StoredFile<>(folder.resolve(prefix + id + ".json"), StoredLogo.class);
    }
}
