package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Chunk.Kind;
import org.mendcast.engine.frames.Country.House;
import org.mendcast.engine.frames.Message.Data;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Line;
import org.mendcast.engine.frames.Message.Listing;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Message.Sample;
import org.mendcast.engine.frames.Message.Samples;
import org.mendcast.engine.frames.Message.Survey;
import org.mendcast.engine.frames.Message.Wait;
import org.mendcast.engine.frames.Programme.Audio;
import org.mendcast.engine.frames.Programme.Video;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.testing.Tools;

class WireTest {
    private static final Programme CLIP = Programme.of(Video.MPEG2, Audio.MP2, 4, 1);

    static Stream<Arguments> vectors() {
        List<Sample> samples = List.of(new Sample(0x11223344, 900_000), new Sample(0x55667788, 903_600));
        List<Line> lines = List.of(
                new Line(null, 5000, 0, 0xCAFEF00D, new Timestamps(990_000, 997_200, true)),
                new Line(Kind.PAYLOAD, 700, 1, 0x01020304, null));
        return Stream.of(
                Arguments.of(
                        new Probe(1, true, "Één", List.of(0xA1B2C3D4), List.of(new Samples(256, 2, samples))),
                        "01010001 01 05c389c3a96e 01a1b2c3d4 01 8002 02 02 11223344a0f736 55667788901c"),
                Arguments.of(new Offer(1, 7, List.of(new Pair(256, 1280, 90_000))), "01020001 07 01 8002 800a 90bf05"),
                Arguments.of(
                        new Survey(2, 7, 1280, 990_000, 997_200, 0, List.of(0xCAFEF00D)),
                        "01030002 07 800a b0b63c a038 00 01cafef00d"),
                Arguments.of(
                        new Listing(2, 0, 1, 100_000, lines),
                        "01040002 00 01 a08d06 02 358827cafef00db0b63ca038 08bc050102030401"),
                Arguments.of(new Wait(2, 300), "01050002 ac02"),
                Arguments.of(new Refusal(2), "01060002"),
                Arguments.of(new Fetch(3, 7, 1280, 105_000, 2), "01070003 07 800a a8b406 02"),
                Arguments.of(new Data(3, 105_000, ByteBuffer.wrap(new byte[] {0x12, 0x34})), "01080003 a8b406 021234"));
    }

    @ParameterizedTest
    @MethodSource("vectors")
    void messagesHaveTheBytesThatTheManualGives(Message message, String hex) throws IOException {
        byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));

        assertThat(HexFormat.of().formatHex(written(message))).isEqualTo(hex.replace(" ", ""));
        assertThat(Wire.read(ByteBuffer.wrap(bytes))).isEqualTo(message);
        assertThat(Wire.read(ByteBuffer.wrap(Arrays.copyOf(bytes, bytes.length + 3))))
                .isEqualTo(message);
        assertThat(Wire.read(ByteBuffer.wrap(bytes, 0, bytes.length - 1))).isNull();
        assertThat(Files.readString(Tools.projectRoot().resolve("docs/other-transmitters.md")))
                .contains(hex);
    }

    @Test
    void aLaterVersionIsIgnoredAndCounted() {
        House house = new Country().add(Transmitter.HOME, CLIP);

        house.repair.onMessage(house.id, ByteBuffer.wrap(new byte[] {2, 6, 0, 2}), 0);

        assertThat(house.repair.overflows()).containsEntry("frames_unreadable", 1L);
    }

    @Test
    void aNameThatIsNotUtf8IsMalformed() {
        assertThat(Wire.read(ByteBuffer.wrap(new byte[] {1, 1, 0, 1, 0, 1, 'A', 0, 0})))
                .isNotNull();
        assertThat(Wire.read(ByteBuffer.wrap(new byte[] {1, 1, 0, 1, 0, 1, -1, 0, 0})))
                .isNull();
    }

    @Test
    void theLargestMessagesFitADatagram() {
        Sample first = new Sample(0, 1L << 32);
        List<Sample> samples = Stream.iterate(first, last -> new Sample(0, last.ticks() - 1))
                .limit(Wire.MAX_SAMPLES)
                .toList();
        List<Message> largest = List.of(
                new Probe(
                        0,
                        true,
                        ServiceNames.shortened("語".repeat(99)),
                        Collections.nCopies(Wire.MAX_PRINTS, 0),
                        Collections.nCopies(Wire.MAX_STREAMS, new Samples(8190, 1, samples))),
                new Survey(0, Integer.MAX_VALUE, 8190, 1L << 32, 0, -1, Collections.nCopies(Wire.MAX_KNOWN_FRAMES, 0)),
                new Data(0, 1L << 56, ByteBuffer.allocate(Wire.MAX_DATA_BYTES)));

        assertThat(largest).allMatch(message -> message.equals(Wire.read(ByteBuffer.wrap(written(message)))));
    }

    @Property(seed = "1")
    void junkIsRefusedOrReadsAsWhatWouldBeWrittenAgain(@ForAll byte type, @ForAll byte[] body) {
        ByteBuffer junk = ByteBuffer.allocate(2 + body.length)
                .put((byte) 1)
                .put((byte) (type & 15))
                .put(body);

        Message message = Wire.read(junk.flip());

        if (message != null) {
            assertThat(Wire.read(ByteBuffer.wrap(written(message)))).isEqualTo(message);
        }
    }

    @Property(tries = 20, seed = "1")
    void aMemberThatGarblesItsMessagesCostsNoPacket(@ForAll long seed) {
        Random random = new Random(seed);
        Country country = new Country();
        country.garbler = message -> {
            if (random.nextInt(3) == 0) {
                message[random.nextInt(message.length)] = (byte) random.nextInt();
            }
        };
        List<Transmitter.Packet> received = Damage.bursts(Transmitter.HOME.send(CLIP), 0.05, 1, 4, seed);
        House home = country.add(Transmitter.HOME, CLIP, received);
        country.add(Transmitter.FAR, CLIP);
        country.run();

        assertThat(Decoder.keeps(home.packetsOut(), Damage.bytes(received))).isTrue();
        assertThat(home.longestDelayNanos).isLessThanOrEqualTo(2 * Country.SECOND);
    }

    private static byte[] written(Message message) {
        ByteBuffer bytes = ByteBuffer.allocate(Links.MAX_MESSAGE_BYTES);
        Wire.write(message, bytes);
        return Arrays.copyOf(bytes.array(), bytes.position());
    }
}
