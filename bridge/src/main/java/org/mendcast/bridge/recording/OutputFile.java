package org.mendcast.bridge.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Takes packets under a hidden name, and appears under its own only when it is complete. */
final class OutputFile implements PacketSink, Closeable {
    private static final int BUFFER_BYTES = 2048 * TsPacket.SIZE;

    /** With this many buffers on their way to the disk, the merge waits. */
    private static final int MOST_WRITES = 4;

    private final Path target;
    private final Path partial;
    private final OutputStream out;

    /** Writing takes about as long as merging, so it has a thread of its own. */
    private final ExecutorService writer = Executors.newSingleThreadExecutor();

    private final Queue<Future<byte[]>> writes = new ArrayDeque<>();
    private byte[] buffer = new byte[BUFFER_BYTES];
    private int used;

    OutputFile(Path target) throws IOException {
        this.target = target;
        partial =
                target.resolveSibling(".mendcast-" + ProcessHandle.current().pid() + "-" + System.nanoTime() + ".part");
        partial.toFile().deleteOnExit(); // also on Ctrl-C
        out = Files.newOutputStream(partial, StandardOpenOption.CREATE_NEW);
    }

    @Override
    public void onPacket(byte[] bytes, int offset) {
        System.arraycopy(bytes, offset, buffer, used, TsPacket.SIZE);
        used += TsPacket.SIZE;
        if (used == BUFFER_BYTES) {
            flush();
        }
    }

    private void flush() {
        startWrite();
        try {
            buffer = writes.size() < MOST_WRITES ? new byte[BUFFER_BYTES] : Tasks.await(writes.remove());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void startWrite() {
        byte[] full = buffer;
        int length = used;
        writes.add(writer.submit(() -> write(full, length)));
        used = 0;
    }

    private byte[] write(byte[] bytes, int length) throws IOException {
        try {
            out.write(bytes, 0, length);
            return bytes;
        } catch (IOException e) {
            throw new IOException(
                    "Cannot write " + target + ": " + e.getMessage() + ". Free some space, or choose another disk.", e);
        }
    }

    void complete() throws IOException {
        startWrite();
        while (!writes.isEmpty()) {
            Tasks.await(writes.remove());
        }
        out.close();
        if (Files.exists(target)) {
            // Or a power cut could leave neither the old file nor the whole new one.
            try (FileChannel written = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                written.force(false);
            }
        }
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() throws IOException {
        writer.shutdownNow();
        try {
            out.close();
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
