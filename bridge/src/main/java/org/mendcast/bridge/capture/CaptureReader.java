package org.mendcast.bridge.capture;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.ts.PacketSink;
import org.xnio.IoUtils;

/** Reads a capture once through, packet by packet, whatever its packet size. */
final class CaptureReader implements AutoCloseable {
    private final InputStream input;
    private final PacketFramer framer;
    private final byte[] buffer = new byte[16 << 10];
    private long bytesRead;

    CaptureReader(Path file, PacketSink sink) throws IOException {
        input = Files.newInputStream(file);
        framer = new PacketFramer(sink);
    }

    /** Hands the sink up to a hundred packets. Returns false when the file has ended. */
    boolean readMore() throws IOException {
        int count = input.read(buffer);
        if (count < 0) {
            framer.finish();
            return false;
        }
        bytesRead += count;
        framer.accept(buffer, 0, count);
        return true;
    }

    long bytesRead() {
        return bytesRead;
    }

    long packets() {
        return framer.packets();
    }

    @Override
    public void close() {
        IoUtils.safeClose(input);
    }
}
