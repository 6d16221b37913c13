package org.mendcast.bridge.recording;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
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
import org.mendcast.engine.recording.RecordingMerge;

/** Takes packets under a hidden name, and appears under its own only when it is complete. */
final class OutputFile implements RecordingMerge.Output, Closeable {
    private static final int BUFFER_BYTES = 1 << 19;

    /** With this many buffers on their way to the disk, the merge waits. */
    private static final int MOST_WRITES = 4;

    private final Path target;
    private final Path partial;
    private final FileChannel out;

    /** Writing takes about as long as merging, so it has a thread of its own. */
    private final ExecutorService writer = Executors.newSingleThreadExecutor();

    private final Queue<Future<ByteBuffer>> writes = new ArrayDeque<>();
    private ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);

    OutputFile(Path target) throws IOException {
        this.target = target;
        partial =
                target.resolveSibling(".mendcast-" + ProcessHandle.current().pid() + "-" + System.nanoTime() + ".part");
        partial.toFile().deleteOnExit(); // also on Ctrl-C
        out = FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            int count = Math.min(length - done, buffer.remaining());
            buffer.put(bytes, offset + done, count);
            done += count;
            if (!buffer.hasRemaining()) {
                flush();
            }
        }
    }

    private void flush() {
        startWrite();
        try {
            buffer = writes.size() < MOST_WRITES
                    ? ByteBuffer.allocateDirect(BUFFER_BYTES)
                    : Tasks.await(writes.remove());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void startWrite() {
        ByteBuffer full = buffer.flip();
        writes.add(writer.submit(() -> drain(full)));
    }

    private ByteBuffer drain(ByteBuffer full) throws IOException {
        try {
            while (full.hasRemaining()) {
                out.write(full);
            }
            return full.clear();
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
        if (Files.exists(target)) {
            out.force(false); // or a power cut could leave neither the old file nor the whole new one
        }
        out.close();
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
