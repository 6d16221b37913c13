package org.mendcast.engine.repair.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Message.Beacon;
import org.mendcast.engine.repair.wire.Message.Bye;
import org.mendcast.engine.repair.wire.Message.Digests;
import org.mendcast.engine.repair.wire.Message.Fetch;
import org.mendcast.engine.repair.wire.Message.Mark;
import org.mendcast.engine.repair.wire.Message.Packets;
import org.mendcast.engine.repair.wire.Message.Sketch;
import org.mendcast.engine.repair.wire.Message.Survey;
import org.mendcast.engine.ts.TsPacket;

class MessagesTest {
    private static final List<Message> LARGEST = largestOfEachKind();

    static List<Message> largestOfEachKind() {
        List<Mark> marks = Collections.nCopies(Beacon.MOST_MARKS, new Mark(-2, 3));
        return List.of(
                new Beacon(true, false, true, false, true, 2_550, 255, 0xFFFE, marks),
                new Beacon(false, true, false, true, false, 0, 0, 0, marks),
                new Digests(-5, ints(Digests.MOST)),
                new Survey(0xFFFE, -7, 8, 250, ints(Survey.MOST_CHUNKS)),
                new Sketch(0xFFFE, Sketch.MOST_PARTS - 1, Sketch.MOST_PARTS, 40_000, bytes(Sketch.MOST_BYTES)),
                new Fetch(0xFFFE, -7, 8, 128, 64, ints(Fetch.MOST_NAMES)),
                new Packets(0xFFFE, true, false, Packets.PLAIN, bytes(Packets.MOST * TsPacket.SIZE)),
                new Packets(1, false, true, 186, bytes(Packets.MOST * TsPacket.SIZE)),
                new Bye());
    }

    @ParameterizedTest
    @MethodSource("largestOfEachKind")
    void fitsADatagramAndComesBackTheSame(Message message) throws MalformedMessageException {
        assertThat(Messages.read(ByteBuffer.wrap(write(message))))
                .usingRecursiveComparison()
                .isEqualTo(envelope(message));
    }

    /** Other releases read these bytes. */
    @ParameterizedTest
    @CsvSource({
        "0, 10 fedc8001 89abcdef c00003 15 ff ff fffe 08 fffffffe 00000003",
        "2, 11 fedc8001 89abcdef c00003 fffffffb",
        "3, 12 fedc8001 89abcdef c00003 fffe fffffff9 00000008 19",
        "4, 13 fedc8001 89abcdef c00003 fffe 1f 20 9c40",
        "5, 14 fedc8001 89abcdef c00003 fffe fffffff9 00000008 80 40",
        "6, 15 fedc8001 89abcdef c00003 fffe 01 ff",
        "8, 16 fedc8001 89abcdef c00003"
    })
    void versionOneKeepsItsLayout(int sample, String hex) {
        assertThat(HexFormat.of().formatHex(write(LARGEST.get(sample)))).startsWith(hex.replace(" ", ""));
    }

    @ParameterizedTest
    @CsvSource({
        "26 00010001 00000000 000000, unknown version",
        "1f 00010001 00000000 000000, unknown kind",
        "16 00010001 00000000 0000, cut short",
        "10 00010001 00000000 000000 00 00 00 0000 09, too many marks",
        "11 00010001 00000000 000000 00000000 ff, bad list",
        "13 00010001 00000000 000000 0001 02 02 0000, no such part",
        "13 00010001 00000000 000000 0001 00 21 0000, no such part",
        "14 00010001 00000000 000000 0001 00000000 00000000 c0 01 00000000, no such share",
        "14 00010001 00000000 000000 0001 00000000 00000000 00 02 00000000, more shares than packets",
        "15 00010001 00000000 000000 0001 00 ff 47, not whole packets"
    })
    void refusesWhatBreaksALimit(String hex, String reason) {
        assertThatThrownBy(() -> Messages.read(ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", "")))))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining(reason);
    }

    @Property(tries = 2_000, seed = "1")
    void junkIsRefusedOrReadAsSomethingThatCanBeWritten(@ForAll long seed) throws MalformedMessageException {
        Random random = new Random(seed);
        byte[] whole = write(LARGEST.get(random.nextInt(LARGEST.size())));
        byte[] junk = random.nextBoolean() ? whole : Arrays.copyOf(whole, 1 + random.nextInt(whole.length));
        for (int n = random.nextInt(4); n > 0; n--) {
            junk[random.nextInt(Math.min(junk.length, 26))] = (byte) random.nextInt();
        }
        Message message;
        try {
            message = Messages.read(ByteBuffer.wrap(junk)).message();
        } catch (MalformedMessageException refused) {
            return;
        }
        assertThat(write(Messages.read(ByteBuffer.wrap(write(message))).message()))
                .isEqualTo(write(message));
    }

    private static Envelope envelope(Message message) {
        return new Envelope(new ServiceKey(0xFEDC, 0x8001), 0x89ABCDEF, 0xC00003, message);
    }

    private static byte[] write(Message message) {
        ByteBuffer out = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
        Messages.write(envelope(message), out);
        return Arrays.copyOf(out.array(), out.position());
    }

    private static int[] ints(int count) {
        return new Random(count).ints(count).toArray();
    }

    private static byte[] bytes(int count) {
        byte[] bytes = new byte[count];
        new Random(count).nextBytes(bytes);
        return bytes;
    }
}
