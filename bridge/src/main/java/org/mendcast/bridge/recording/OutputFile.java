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
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Takes packets under a hidden name, and appears under its own only when it is complete. */
final class OutputFile implements PacketSink, Closeable {
    private final Path target;
    private final Path partial;
    private final OutputStream out;
    private final byte[] buffer = new byte[1024 * TsPacket.SIZE];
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
        if (used == buffer.length) {
            flush();
        }
    }

    private void flush() {
        try {
            out.write(buffer, 0, used);
            used = 0;
        } catch (IOException e) {
            throw new UncheckedIOException(new IOException(
                    "Cannot write " + target + ": " + e.getMessage() + ". Free some space, or choose another disk.",
                    e));
        }
    }

    void complete() throws IOException {
        try {
            flush();
        } catch (UncheckedIOException e) {
            throw e.getCause();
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
        try {
            out.close();
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
