package org.mendcast.bridge.guide;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.Programme;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Listings by lineup id, one file each, so that memory does not grow with the lineup and a change rewrites little. Only
 * what is not yet saved stays in memory. No method throws: a disk that fails is reported, and the guide goes on.
 */
final class Shelf {
    private static final Logger LOG = LoggerFactory.getLogger(Shelf.class);

    /** Past this, changes are saved at once; if the disk refuses them, the oldest are dropped and counted. */
    private static final int MAX_UNSAVED_CHARS = 12 << 20;

    /**
     * What is asked of every channel at once, and so is kept in memory. With no programmes it lasts until {@link
     * #NEVER}.
     */
    record Summary(long untilSeconds, String iconUrl, String channelMarkup) {
        static final long NEVER = 0;

        static Summary of(Listing listing) {
            List<Programme> programmes = listing.schedule().programmes();
            return new Summary(
                    programmes.isEmpty()
                            ? NEVER
                            : programmes.get(programmes.size() - 1).stop(),
                    listing.iconUrl(),
                    listing.channelMarkup());
        }
    }

    private final Path folder;
    private final String prefix;
    private final Problems problems;
    private final AtomicLong dropped;
    private final Map<Integer, StoredListing> unsaved = new LinkedHashMap<>();
    /** At most one for each channel. */
    private final Map<Integer, Summary> summaries = new HashMap<>();
    /** At most one for each channel. */
    private final Map<Integer, Long> versions = new HashMap<>();
    /** Files that must not be overwritten, with the reason. */
    private final Map<Integer, String> damaged = new HashMap<>();

    private long changes;

    /** {@code deviceId} is in each file's name, because a lineup that is made afresh counts its ids from 1 again. */
    Shelf(Path folder, String deviceId, Problems problems, Overflows overflows) {
        this.folder = folder;
        this.prefix = deviceId + "-";
        this.problems = problems;
        this.dropped = overflows.counter("guide_unsaved_listings");
    }

    synchronized Listing get(int id) {
        StoredListing held = unsaved.get(id);
        try {
            Listing listing = held == null ? read(id) : held.unpack();
            summaries.put(id, Summary.of(listing));
            return listing;
        } catch (IOException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    synchronized Summary summary(int id) {
        Summary known = summaries.get(id);
        return known == null ? Summary.of(get(id)) : known;
    }

    /** Differs whenever the listing may. */
    synchronized long version(int id) {
        return versions.computeIfAbsent(id, unused -> ++changes);
    }

    /** Without unpacking its programmes. */
    synchronized Optional<StoredListing> peek(int id) {
        try {
            return Optional.ofNullable(unsaved.get(id)).or(() -> file(id).read());
        } catch (Refusal reportedByGet) {
            return Optional.empty();
        }
    }

    synchronized void put(int id, String origin, Listing listing) {
        versions.remove(id);
        unsaved.remove(id);
        unsaved.put(id, StoredListing.of(origin, listing));
        summaries.put(id, Summary.of(listing));
        if (unsavedChars() > MAX_UNSAVED_CHARS) {
            save();
        }
        for (Iterator<Integer> oldest = unsaved.keySet().iterator();
                unsavedChars() > MAX_UNSAVED_CHARS;
                oldest.remove()) {
            int lost = oldest.next();
            summaries.remove(lost);
            versions.remove(lost);
            dropped.incrementAndGet();
        }
    }

    synchronized void remove(int id) {
        summaries.remove(id);
        versions.remove(id);
        unsaved.remove(id);
        try {
            Files.deleteIfExists(file(id).path());
        } catch (IOException failure) {
            LOG.debug("Cannot delete a listing", failure);
        }
    }

    synchronized void save() {
        if (unsaved.isEmpty()) {
            return;
        }
        try {
            Files.createDirectories(folder);
            for (Map.Entry<Integer, StoredListing> each : Map.copyOf(unsaved).entrySet()) {
                int id = each.getKey();
                read(id);
                if (!damaged.containsKey(id)) {
                    file(id).write(each.getValue());
                    unsaved.remove(id);
                }
            }
            problems.clear("saving " + folder);
        } catch (IOException failure) {
            problems.report(
                    "saving " + folder, "Cannot save the guide in " + folder + ": " + AtomicFiles.explain(failure));
        } catch (Refusal failure) {
            problems.report("saving " + folder, failure.getMessage());
        }
    }

    /** Deletes the files of other channels than these, once they are old. One that cannot be read is left. */
    synchronized void tidy(Set<Integer> ids, Instant untouchedSince) {
        summaries.keySet().retainAll(ids);
        versions.keySet().retainAll(ids);
        Set<Path> wanted = ids.stream().map(id -> file(id).path()).collect(Collectors.toSet());
        if (!Files.isDirectory(folder)) {
            return;
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                if (!wanted.contains(file)
                        && Files.getLastModifiedTime(file).toInstant().isBefore(untouchedSince)
                        && isOurs(file)) {
                    Files.delete(file);
                }
            }
        } catch (IOException failure) {
            LOG.debug("Cannot tidy {}", folder, failure);
        }
    }

    private static boolean isOurs(Path file) {
        try {
            return file.toString().endsWith(AtomicFiles.UNFINISHED_SUFFIX)
                    || new StoredFile<>(file, StoredListing.class).read().isPresent();
        } catch (Refusal damagedOrNewer) {
            return false;
        }
    }

    private Listing read(int id) {
        Listing listing = Listing.EMPTY;
        damaged.remove(id);
        try {
            Optional<StoredListing> stored = file(id).read();
            if (stored.isPresent()) {
                listing = stored.get().unpack();
            }
        } catch (Refusal failure) {
            damaged.put(id, failure.getMessage());
        } catch (IOException failure) {
            damaged.put(id, file(id).path() + " is damaged and was left as it is. Delete it to gather it afresh.");
        }
        damaged.values().stream()
                .findFirst()
                .ifPresentOrElse(
                        reason -> problems.report("reading " + folder, reason),
                        () -> problems.clear("reading " + folder));
        return listing;
    }

    private long unsavedChars() {
        return unsaved.values().stream()
                .mapToLong(listing -> listing.programmes().length())
                .sum();
    }

    private StoredFile<StoredListing> file(int id) {
        return new StoredFile<>(folder.resolve(prefix + id + ".json"), StoredListing.class);
    }
}
