package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Carrier.Link;
import org.mendcast.engine.frames.Chunk.Kind;

class TrackTest {
    private static final Timestamps STAMP = new Timestamps((1L << 33) - 1, 3599, false);
    private static final byte[] HEADER = PesHeader.write(0xE0, PesHeader.UNBOUNDED, STAMP);
    private static final byte[] PICTURE = HexFormat.of().parseHex("00000109f0" + "0000014188aabb");

    private final Track track = new Track(0x100, Codec.H264);
    private long sequence;

    @Test
    void aHeaderMayBeSpreadOverPackets() {
        accept(packet(0, true, Arrays.copyOf(HEADER, 7)));
        accept(packet(1, false, Arrays.copyOfRange(HEADER, 7, HEADER.length)));
        accept(packet(2, false, PICTURE));

        assertThat(track.chunks().get(0).stamp()).isEqualTo(STAMP);
        assertThat(track.position()).isEqualTo(PICTURE.length);
    }

    @Test
    void aLegalDuplicateIsNoHoleButFifteenLostPacketsAre() {
        accept(packet(0, true, HEADER));
        accept(packet(1, false, PICTURE));
        accept(packet(1, false, PICTURE));
        accept(packet(1, false, new byte[] {1, 2, 3}));

        assertThat(links()).containsExactly(Link.BREAK, Link.UNBROKEN, Link.LOSS);
        assertThat(track.chunks()).extracting(Chunk::kind).containsExactly(Kind.HEADER, Kind.FRAGMENT, Kind.HOLE);
    }

    @Test
    void aSignalledJumpIsNotToBeMended() {
        accept(packet(0, true, HEADER));
        byte[] jump = packet(9, true, HEADER);
        jump[5] = (byte) 0x80;
        accept(jump);

        assertThat(links()).containsExactly(Link.BREAK, Link.BREAK);
    }

    @Test
    void aPayloadScrambledAtThePesLevelIsNotRead() {
        byte[] scrambled = HEADER.clone();
        scrambled[6] |= 0x10;
        accept(packet(0, true, scrambled));
        accept(packet(1, false, PICTURE));
        accept(packet(5, false, PICTURE));

        assertThat(track.position()).isZero();
    }

    @Test
    void forgottenBytesAreNotGivenAway() {
        accept(packet(0, true, HEADER));
        IntStream.range(1, 5).forEach(counter -> accept(packet(counter, false, PICTURE)));
        track.forgetBefore(3);

        assertThat(track.giveAway(PICTURE.length, PICTURE.length)).isEmpty();
        assertThat(track.giveAway(2L * PICTURE.length, PICTURE.length)).isEqualTo(PICTURE);
    }

    private void accept(byte[] packet) {
        track.accept(packet, 0, sequence++);
    }

    private List<Link> links() {
        return IntStream.range(0, track.carriers().size())
                .mapToObj(i -> track.carriers().get(i).link())
                .toList();
    }

    private static byte[] packet(int counter, boolean start, byte[] payload) {
        byte[] packet = new byte[188];
        packet[0] = 0x47;
        packet[1] = (byte) (start ? 0x41 : 0x01);
        packet[3] = (byte) (0x30 | counter);
        packet[4] = (byte) (183 - payload.length);
        System.arraycopy(payload, 0, packet, 188 - payload.length, payload.length);
        return packet;
    }
}
