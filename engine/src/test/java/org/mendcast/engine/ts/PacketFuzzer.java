package org.mendcast.engine.ts;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.si.ServiceScanner;

/** Any bytes from a tuner, through the framer to the section assemblers. How they are chunked must not matter. */
public final class PacketFuzzer {
    public static void fuzzerTestOneInput(byte[] bytes) {
        if (bytes.length < 2) {
            return;
        }
        // Random bytes almost never lock the framer, so some inputs get sync bytes in their first half.
        int packetSize = new int[] {0, 188, 192, 204}[bytes[0] & 3];
        byte[] stream = bytes.clone();
        for (int at = 2; packetSize > 0 && at < stream.length / 2; at += packetSize) {
            stream[at] = TsPacket.SYNC_BYTE;
        }
        if (!Arrays.equals(frame(stream, stream.length), frame(stream, 1 + (bytes[1] & 0xFF)))) {
            throw new AssertionError("the packets depend on the chunking");
        }
    }

    private static byte[] frame(byte[] stream, int chunkSize) {
        ByteArrayOutputStream packets = new ByteArrayOutputStream();
        MultiplexFollower follower = new MultiplexFollower(program -> {});
        ServiceScanner scanner = new ServiceScanner();
        PacketFramer framer = new PacketFramer((bytes, offset) -> {
            packets.write(bytes, offset, TsPacket.SIZE);
            follower.onPacket(bytes, offset);
            scanner.onPacket(bytes, offset);
        });
        for (int at = 0; at < stream.length; at += chunkSize) {
            framer.accept(stream, at, Math.min(chunkSize, stream.length - at));
        }
        framer.finish();
        return packets.toByteArray();
    }
}
