package org.mendcast.engine.repair.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.repair.wire.RepairVectors.BLOCK_TICKS;
import static org.mendcast.engine.repair.wire.RepairVectors.NEXT_BLOCK_TICKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.coding.ReedSolomon;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.ts.TsPacket;

/** A failure here means that members on an earlier release would no longer be understood. */
class WireVectorsTest {
    private static final int PACKETS = 7;
    private static final int SURVEY_ID = 7;
    private static final byte[] NOTHING = {};

    private final RepairVectors vectors;

    WireVectorsTest() throws IOException {
        vectors = new RepairVectors();
    }

    @Test
    void keysAndNamesAreAsPublished() {
        for (int n = 0; n < PACKETS; n++) {
            assertThat(PacketKey.of(vectors.packet("packet-" + n), 0))
                    .as("packet %d", n)
                    .isEqualTo(key(n));
        }
        assertThat(PacketKey.name(key(2))).isEqualTo((int) vectors.number("name-2"));
    }

    @Test
    void beaconDigestsAndByeAreAsPublished() throws MalformedMessageException {
        var mark = new Message.Mark((int) vectors.number("mark"), BLOCK_TICKS);
        int circle = (int) vectors.number("member-id") & 0xFFFF;
        int[] digests = {(int) vectors.number("digest")};

        check("beacon", NOTHING, new Message.Beacon(true, false, false, true, false, 250, 3, circle, List.of(mark)));
        check("digests", NOTHING, new Message.Digests(NEXT_BLOCK_TICKS, digests));
        check("bye", NOTHING, new Message.Bye());
    }

    @Test
    void aSurveyAndItsAnswerAreAsPublished() throws MalformedMessageException {
        long[] askersKeys = {key(0), key(1), key(5), key(6)};
        Chunks runs = new Chunks(askersKeys, askersKeys.length, SURVEY_ID);
        int[] chunks = {runs.describe(0, 2), runs.describe(2, 1), runs.describe(3, 1)};
        var survey = new Message.Survey(SURVEY_ID, BLOCK_TICKS, NEXT_BLOCK_TICKS, 500, chunks);
        byte[] published = vectors.bytes("listing");

        check("survey", NOTHING, survey);
        check("sketch", published, new Message.Sketch(SURVEY_ID, 0, 1, 12, published));
        assertThat(ListingWriter.write(helpersListing(), survey)).isEqualTo(published);
        assertThat(ListingReader.read(published, askersKeys, chunks))
                .usingRecursiveComparison()
                .isEqualTo(helpersListing());
    }

    @Test
    void fetchesAndTheirAnswersAreAsPublished() throws MalformedMessageException {
        int[] names = IntStream.of(2, 3, 4).map(n -> PacketKey.name(key(n))).toArray();
        byte[] packets = joined("packet-2", "packet-3", "packet-4");
        byte[] shares = joined("share-5", "share-6");

        check("fetch-plain", NOTHING, new Message.Fetch(8, BLOCK_TICKS, NEXT_BLOCK_TICKS, 0, 0, names));
        check("fetch-coded", NOTHING, new Message.Fetch(9, BLOCK_TICKS, NEXT_BLOCK_TICKS, 5, 2, names));
        check("packets-plain", packets, new Message.Packets(8, true, false, Message.Packets.PLAIN, packets));
        check("packets-coded", shares, new Message.Packets(9, true, false, 5, shares));
    }

    @Test
    void sharesAreAsPublished() {
        byte[][] sources = {vectors.packet("packet-2"), vectors.packet("packet-3"), vectors.packet("packet-4")};
        byte[] share = new byte[TsPacket.SIZE];
        for (int index = 5; index <= 6; index++) {
            ReedSolomon.encode(sources, new int[sources.length], sources.length, TsPacket.SIZE, index, share, 0);
            assertThat(share).isEqualTo(vectors.packet("share-" + index));
        }
    }

    private Listing helpersListing() {
        Listing listing = new Listing();
        listing.addTime(BLOCK_TICKS, 900_000, true);
        for (int n = 0; n < PACKETS; n++) {
            if (n == PACKETS - 1) {
                listing.addTime(NEXT_BLOCK_TICKS, 903_600, true);
            }
            listing.add(key(n), Listing.CONFIRMED | (n == 3 ? 0 : Listing.FIRST_HAND | Listing.DATED));
        }
        listing.addTime(185_000, Listing.Time.NO_PCR, false);
        return listing;
    }

    /** Checks that the message is written as the vector and its tail, and is read back from them. */
    private void check(String vector, byte[] tail, Message message) throws MalformedMessageException {
        byte[] head = vectors.bytes(vector);
        byte[] published = ByteBuffer.allocate(head.length + tail.length)
                .put(head)
                .put(tail)
                .array();
        var envelope = new Envelope(new ServiceKey(4164, 4287), 200_000, 0xFF_FFFD, message);
        ByteBuffer out = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
        Messages.write(envelope, out);

        assertThat(Arrays.copyOf(out.array(), out.position())).as(vector).isEqualTo(published);
        assertThat(Messages.read(ByteBuffer.wrap(published)))
                .as(vector)
                .usingRecursiveComparison()
                .isEqualTo(envelope);
    }

    private byte[] joined(String... names) {
        ByteBuffer all = ByteBuffer.allocate(names.length * TsPacket.SIZE);
        Arrays.stream(names).map(vectors::packet).forEach(all::put);
        return all.array();
    }

    private long key(int packet) {
        return vectors.number("key-" + packet);
    }
}
