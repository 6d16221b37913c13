package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.engine.ts.TsPacket;

/** Reads {@code dvr0}, and carries on when the kernel's buffer has overflowed. */
final class DvrReader {
    /** A read waits until it has all it asked for. This much takes 4 ms at 24 Mbit/s. */
    private static final int READ_BYTES = 64 * TsPacket.SIZE;

    /**
     * The kernel reports an overflow as one failed read, then continues on a packet boundary. Java gives no error
     * number and the message is translated, so what tells an overflow from a lost adapter is that it comes once.
     */
    private static final int MAX_FAILURES_IN_A_ROW = 3;

    private final ReadableByteChannel dvr;
    private final AtomicLong overflows;
    private final ByteBuffer received = ByteBuffer.allocateDirect(READ_BYTES).limit(0);

    DvrReader(ReadableByteChannel dvr, AtomicLong overflows) {
        this.dvr = dvr;
        this.overflows = overflows;
    }

    int read(byte[] buffer, int offset, int length) throws IOException {
        if (!received.hasRemaining() && fill() < 0) {
            return -1;
        }
        int count = Math.min(length, received.remaining());
        received.get(buffer, offset, count);
        return count;
    }

    private int fill() throws IOException {
        for (int failures = 0; ; failures++) {
            try {
                int count = dvr.read(received.clear());
                overflows.addAndGet(failures);
                return count;
            } catch (IOException e) {
                if (!dvr.isOpen() || failures == MAX_FAILURES_IN_A_ROW) {
                    throw e;
                }
            } finally {
                received.flip();
            }
        }
    }
}
