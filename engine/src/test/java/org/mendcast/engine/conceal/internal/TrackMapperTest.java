package org.mendcast.engine.conceal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

class TrackMapperTest {
    private static final int MPEG2 = 0x02;
    private static final int H264 = 0x1B;
    private static final int MP2 = 0x03;

    private final ConcealmentCounts counts = new ConcealmentCounts();
    private final TrackMapper mapper = new TrackMapper(new BitSet(), counts);

    @Test
    void firstMapIsTheBroadcastsOwn() {
        ProgramMap first = program(1, 0x101, stream(H264, 0x101), sound(0x102, "eng", 0));

        assertThat(mapper.map(first)).isSameAs(first);
        assertThat(mapper.isIdentity()).isTrue();
    }

    @Test
    void soundFollowsItsLanguageAndPurposeRatherThanItsPidOrPlace() {
        mapper.map(program(
                1, 0x101, stream(H264, 0x101), sound(0x102, "eng", 0), sound(0x103, "eng", 3), sound(0x104, "cym", 0)));

        ProgramMap served = mapper.map(program(
                9, 0x200, stream(H264, 0x200), sound(0x102, "CYM", 0), sound(0x104, "eng", 3), sound(0x103, "eng", 0)));

        assertThat(IntStream.of(0x200, 0x102, 0x104, 0x103).map(mapper::servedPid))
                .containsExactly(0x101, 0x104, 0x103, 0x102);
        assertThat(served.programNumber()).isEqualTo(1);
        assertThat(served.pcrPid()).isEqualTo(0x101);
        assertThat(mapper.hasNewSource(0x101)).isTrue();
    }

    @Test
    void anotherCodecNeverGetsAKnownPidAndTheFirstHasItsOwnAgain() {
        ProgramMap first = mapper.map(program(1, 0x101, stream(H264, 0x101), sound(0x102, "eng", 0)));

        ProgramMap fallback = mapper.map(program(2, 0x101, stream(MPEG2, 0x101), sound(0x105, "fra", 0)));
        assertThat(fallback.streams().get(0).pid()).isNotIn(0x101, 0x102, 0x20);
        assertThat(fallback.streams().get(1).pid()).isEqualTo(0x102);
        assertThat(fallback.pmt().version()).isNotEqualTo(first.pmt().version());

        assertThat(mapper.map(first).streams()).isEqualTo(first.streams());
    }

    @Test
    void programThatGoesOffTheAirKeepsItsTracks() {
        ProgramMap first = mapper.map(program(1, 0x101, stream(H264, 0x101)));

        assertThat(mapper.map(program(1, TsPacket.NULL_PID))).isEqualTo(first);
    }

    @Test
    void everNewTracksAreForgottenAndCounted() {
        for (int i = 0; i < 300; i++) {
            mapper.map(program(
                    1,
                    0x101,
                    stream(H264, 0x101),
                    stream(0x88 + i % 90, 0x200),
                    stream(0x88 + i % 90, 0x201),
                    stream(0x88 + i % 90, 0x202)));
        }

        assertThat(mapper.servedPid(0x101)).isEqualTo(0x101);
        assertThat(counts.overflows().get("conceal_tracks")).isPositive();
    }

    private static ProgramMap program(int number, int pcrPid, ElementaryStream... streams) {
        return ProgramMap.of(number, 0x20, new Pmt(number, 0, pcrPid, List.of(), List.of(streams)));
    }

    private static ElementaryStream stream(int type, int pid) {
        return new ElementaryStream(type, pid, List.of());
    }

    private static ElementaryStream sound(int pid, String language, int audioType) {
        byte[] body = (language + (char) audioType).getBytes(StandardCharsets.ISO_8859_1);
        return new ElementaryStream(MP2, pid, List.of(new Descriptor(0x0A, body)));
    }
}
