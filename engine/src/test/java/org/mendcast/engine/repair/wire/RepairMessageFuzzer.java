package org.mendcast.engine.repair.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.testing.FuzzInput;

/** Any bytes as a message of packet repair, and as a listing. A message that is read must read back. */
public final class RepairMessageFuzzer {
    private static final long[] OWN_KEYS = new Random(1).longs(200).toArray();
    private static final Chunks OWN_CHUNKS = new Chunks(OWN_KEYS, OWN_KEYS.length, 1);
    private static final int[] CHUNKS = IntStream.range(0, 20)
            .map(chunk -> OWN_CHUNKS.describe(10 * chunk, 10))
            .toArray();

    public static void fuzzerTestOneInput(byte[] bytes) throws MalformedMessageException {
        FuzzInput input = new FuzzInput(bytes);
        Envelope envelope;
        try {
            if (input.u8() % 2 == 1) {
                readListing(input.rest());
                return;
            }
            byte[] datagram = input.rest();
            envelope = Messages.read(ByteBuffer.wrap(datagram, 0, Math.min(datagram.length, Links.MAX_MESSAGE_BYTES)));
        } catch (MalformedMessageException refused) {
            return;
        }
        byte[] written = write(envelope);
        if (!Arrays.equals(written, write(Messages.read(ByteBuffer.wrap(written))))) {
            throw new AssertionError(envelope + " does not read back");
        }
    }

    private static void readListing(byte[] bytes) throws MalformedMessageException {
        Listing listing = ListingReader.read(bytes, OWN_KEYS, CHUNKS);
        if (listing.times().stream().anyMatch(time -> time.index() > listing.size())) {
            throw new AssertionError("a time beyond the last of " + listing.size() + " entries");
        }
    }

    private static byte[] write(Envelope envelope) {
        ByteBuffer out = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
        Messages.write(envelope, out);
        return Arrays.copyOf(out.array(), out.position());
    }
}
