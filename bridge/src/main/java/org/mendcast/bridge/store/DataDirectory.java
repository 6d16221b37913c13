package org.mendcast.bridge.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;

/** The folder that holds everything a household stores. */
public final class DataDirectory {
    private static final Logger LOG = LoggerFactory.getLogger(DataDirectory.class);
    private static final Duration ABANDONED_AFTER = Duration.ofMinutes(1);

    private final Path path;

    private DataDirectory(Path path) {
        this.path = path;
    }

    /** Makes the folder, for its owner alone, if it is not there. */
    public static DataDirectory open(Path path) {
        Path absolute = path.toAbsolutePath().normalize();
        try {
            if (!Files.isDirectory(absolute)) {
                Files.createDirectories(absolute);
                if (absolute.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(absolute, PosixFilePermissions.fromString("rwx------"));
                }
            }
        } catch (IOException failure) {
            throw new Refusal("Cannot make the data folder " + absolute + ": " + AtomicFiles.explain(failure), failure);
        }
        return new DataDirectory(absolute);
    }

    /** Where the platform keeps a program's data. */
    public static Path platformDefault(Map<String, String> environment) {
        String system = System.getProperty("os.name", "");
        Path home = Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
        if (system.startsWith("Windows")) {
            return Path.of(environment.getOrDefault("LOCALAPPDATA", home.toString()), "Mendcast");
        }
        if (system.startsWith("Mac")) {
            return home.resolve("Library/Application Support/Mendcast");
        }
        String shared = environment.getOrDefault("XDG_DATA_HOME", "");
        return (shared.isEmpty() ? home.resolve(".local/share") : Path.of(shared)).resolve("mendcast");
    }

    public Path path() {
        return path;
    }

    public <T> StoredFile<T> file(String name, Class<T> type) {
        return new StoredFile<>(path.resolve(name), type);
    }

    /**
     * Claims the folder for one running bridge. The system drops the claim when the process ends, however it ends.
     *
     * @throws Refusal if another bridge has it
     */
    public AutoCloseable claim(Problems problems) {
        FileChannel channel;
        try {
            channel = FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException failure) {
            // A card that has gone read-only should still give TV; and where none can write, two cannot clash.
            problems.report("data folder", "Nothing can be saved in " + path + ": " + AtomicFiles.explain(failure));
            return () -> {};
        }
        try {
            if (channel.tryLock() != null) {
                removeAbandonedFiles();
                return channel;
            }
        } catch (OverlappingFileLockException heldByThisProcess) {
            LOG.debug("The folder is claimed within this process", heldByThisProcess);
        } catch (IOException noLocks) {
            LOG.warn("{} is on a file system without locks: take care to run only one Mendcast on it.", path);
            return channel;
        }
        IoUtils.safeClose(channel);
        throw new Refusal("Another Mendcast is running on " + path + ". Stop it, or choose another --data-dir.");
    }

    /** A crash while saving leaves its temporary file. A fresh one may belong to a command that is running now. */
    private void removeAbandonedFiles() {
        Instant abandonedBefore = Instant.now().minus(ABANDONED_AFTER);
        try (DirectoryStream<Path> files = Files.newDirectoryStream(path, "*" + AtomicFiles.UNFINISHED_SUFFIX)) {
            for (Path file : files) {
                if (Files.getLastModifiedTime(file).toInstant().isBefore(abandonedBefore)) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException failure) {
            LOG.debug("Cannot tidy {}", path, failure);
        }
    }
}
