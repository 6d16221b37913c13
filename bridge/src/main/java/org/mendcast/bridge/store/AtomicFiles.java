package org.mendcast.bridge.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.mendcast.bridge.problem.Refusal;

/** Replaces a file so that a crash, a power cut or a full disk leaves either the old content or the new. */
public final class AtomicFiles {
    public static final String UNFINISHED_SUFFIX = ".unfinished";

    private AtomicFiles() {}

    /** Only the owner may read the result. */
    public static void write(Path file, byte[] content) {
        try {
            replace(Files.exists(file) ? file.toRealPath() : file.toAbsolutePath(), content);
        } catch (IOException failure) {
            throw new Refusal(
                    "Cannot save " + file + ": " + explain(failure) + " What was saved before is kept.", failure);
        }
    }

    private static void replace(Path file, byte[] content) throws IOException {
        Path folder = Objects.requireNonNull(file.getParent());
        // A temporary file has mode 0600 from its first moment.
        Path unfinished = Files.createTempFile(folder, file.getFileName() + ".", UNFINISHED_SUFFIX);
        try {
            try (FileChannel channel = FileChannel.open(unfinished, StandardOpenOption.WRITE)) {
                // In slices, because the JDK keeps a direct buffer as large as the largest write for each thread.
                for (int at = 0; at < content.length; ) {
                    at += channel.write(ByteBuffer.wrap(content, at, Math.min(1 << 16, content.length - at)));
                }
                channel.force(true);
            }
            keepOwner(Files.exists(file) ? file : folder, unfinished);
            Files.move(unfinished, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(unfinished);
        }
        syncFolder(folder);
    }

    /** A command run with sudo must not leave a file that the service's own user cannot read. */
    private static void keepOwner(Path model, Path file) {
        try {
            if (!Files.getOwner(model).equals(Files.getOwner(file))) {
                Files.setOwner(file, Files.getOwner(model));
            }
        } catch (IOException | UnsupportedOperationException notPermitted) {
            // Only root may give a file away, and only root needs to.
        }
    }

    private static void syncFolder(Path folder) {
        try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
            channel.force(true);
        } catch (IOException unsupported) {
            // Not every platform can sync a folder. The rename is atomic all the same.
        }
    }

    /** The cause of a file error and its remedy, as the end of a sentence. */
    public static String explain(IOException failure) {
        String reason = failure instanceof FileSystemException detail ? detail.getReason() : failure.getMessage();
        if (failure instanceof AccessDeniedException) {
            return "permission is denied. Give the user " + System.getProperty("user.name") + " access to it.";
        } else if (failure instanceof NoSuchFileException) {
            return "it does not exist. Check the path.";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "a file is in the way. Choose another path.";
        } else if (reason == null) {
            return "the system refused. Check the path and the disk.";
        } else if (reason.contains("No space left") || reason.contains("quota")) {
            return "the disk is full. Free some space.";
        } else if (reason.contains("Read-only")) {
            return "the disk is read-only. Remount it, or choose another --data-dir.";
        }
        return reason + ". Check the path and the disk.";
    }
}
