package org.mendcast.bridge.peer;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.StoredFile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The group's two files. {@code invite} and {@code serve} both change the first, so they take turns by a lock. */
final class GroupFiles {
    private static final Logger LOG = LoggerFactory.getLogger(GroupFiles.class);

    /** The system's file locks belong to the process, and do not keep its threads apart. */
    private static final Object PROCESS_TURN = new Object();

    private final StoredFile<GroupDocument> group;
    private final StoredFile<MembersDocument> members;
    private final Path lock;
    private String seenVersion = "";

    GroupFiles(DataDirectory folder) {
        group = folder.file("group.json", GroupDocument.class);
        members = folder.file("members.json", MembersDocument.class);
        lock = folder.path().resolve("group.lock");
    }

    /** Runs a reading, changing and writing of the group's file, with no other in between. */
    <T> T exclusively(Supplier<T> change) {
        synchronized (PROCESS_TURN) {
            FileChannel held = takeLock();
            try {
                return change.get();
            } finally {
                release(held);
            }
        }
    }

    private @Nullable FileChannel takeLock() {
        FileChannel channel = null;
        try {
            if (Files.notExists(lock)) {
                FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                        .close();
                // "sudo mendcast invite" must not lock the service's own user out.
                Files.setOwner(lock, Files.getOwner(requireNonNull(lock.getParent())));
            }
            channel = FileChannel.open(lock, StandardOpenOption.WRITE);
            channel.lock();
        } catch (IOException noLock) {
            LOG.debug("Going on without {}; a write will say what is wrong with the folder", lock, noLock);
        }
        return channel;
    }

    private void release(@Nullable FileChannel held) {
        try {
            if (held != null) {
                held.close();
            }
        } catch (IOException failure) {
            LOG.debug("Cannot close {}", lock, failure);
        }
    }

    /** Whether the group's file has been replaced since it was last read or written here. */
    boolean hasChanged() {
        return !version().equals(seenVersion);
    }

    GroupDocument read() {
        seenVersion = version();
        return group.read().orElse(GroupDocument.EMPTY);
    }

    void write(GroupDocument document) {
        group.write(document);
        seenVersion = version();
    }

    private String version() {
        try {
            BasicFileAttributes file = Files.readAttributes(group.path(), BasicFileAttributes.class);
            return file.fileKey() + " " + file.lastModifiedTime() + " " + file.size();
        } catch (IOException absent) {
            return "";
        }
    }

    StoredFile<MembersDocument> members() {
        return members;
    }
}
