package org.mendcast.engine.psi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ProgramFollowerTest {
    private static final Pat.Program ONE = new Pat.Program(1, 0x100);
    private static final Pat.Program TWO = new Pat.Program(2, 0x200);

    private final List<ProgramMap> maps = new ArrayList<>();
    private ProgramFollower follower = new ProgramFollower(2, maps::add);

    @Test
    void reportsEachChangeOnceWhetherOrNotTheVersionChanges() {
        sendPat(7, ONE, TWO);
        for (int repeat = 0; repeat < 3; repeat++) {
            send(0x100, pmt(1, 0, 0x101));
            send(0x200, pmt(2, 0, 0x201));
        }
        send(0x200, pmt(2, 1, 0x202));
        send(0x200, pmt(2, 1, 0x203));
        assertThat(maps).extracting(ProgramMap::pcrPid).containsExactly(0x201, 0x202, 0x203);
    }

    @Test
    void followsThePmtToAnotherPidAndIntoAnotherStream() {
        sendPat(7, TWO);
        send(0x200, pmt(2, 0, 0x201));
        sendPat(7, new Pat.Program(2, 0x300));
        send(0x200, pmt(2, 0, 0x666));
        send(0x300, pmt(2, 0, 0x201));
        sendPat(8, new Pat.Program(2, 0x300));
        send(0x300, pmt(2, 0, 0x201));
        assertThat(maps)
                .extracting(map -> map.transportStreamId() + "/" + map.pmtPid() + "/" + map.pcrPid())
                .containsExactly("7/512/513", "7/768/513", "8/768/513");
    }

    @Test
    void readsAPatOfTwoSectionsAndALongPmtOnASharedPid() {
        send(0, Section.build(Pat.TABLE_ID, 7, 0, 1, 1, HexFormat.of().parseHex("0002e100")));
        assertThat(follower.pat()).isEmpty();
        send(0, Section.build(Pat.TABLE_ID, 7, 0, 0, 1, HexFormat.of().parseHex("0000e0100001e100")));
        Pmt wide = new Pmt(
                2,
                3,
                0x1FFF,
                List.of(),
                IntStream.range(0, 60)
                        .mapToObj(i -> new ElementaryStream(4, 0x400 + i, List.of(new Descriptor(10, new byte[4]))))
                        .toList());
        send(0x100, pmt(1, 0, 0x101));
        send(0x100, wide.toSection());

        assertThat(follower.pat().orElseThrow().programs()).containsExactly(ONE, new Pat.Program(2, 0x100));
        assertThat(maps).containsExactly(ProgramMap.of(7, 0x100, wide));
        assertThat(maps.get(0).pmt()).isEqualTo(wide);
        assertThat(maps.get(0).carries(0x1FFF)).isFalse();
    }

    @Test
    void aTableThatIsNotYetInForceIsIgnored() {
        sendPat(7, TWO);
        byte[] next = pmt(2, 1, 0x201);
        next[5] &= ~1;
        int crc = Section.crc(next, next.length - 4);
        Section.put16(next, next.length - 4, crc >>> 16);
        Section.put16(next, next.length - 2, crc);
        send(0x200, next);
        assertThat(maps).isEmpty();
    }

    @Test
    void theFirstProgramIsWaitedForAndThenKept() {
        follower = new ProgramFollower(ProgramFollower.FIRST_PROGRAM, maps::add);
        sendPat(7, ONE, TWO);
        send(0x200, pmt(2, 0, 0x201));
        send(0x100, pmt(1, 0, 0x101));
        sendPat(7, TWO, ONE);
        send(0x200, pmt(2, 0, 0x201));
        assertThat(maps).extracting(ProgramMap::programNumber).containsExactly(1);

        sendPat(7, TWO);
        send(0x200, pmt(2, 0, 0x201));
        assertThat(maps).extracting(ProgramMap::programNumber).containsExactly(1, 2);
    }

    @Test
    void aFirstProgramWhosePmtWasFilteredOutIsPassedOver() {
        follower = new ProgramFollower(ProgramFollower.FIRST_PROGRAM, maps::add);
        sendPat(7, ONE, TWO);
        for (int repeat = 0; repeat < 3; repeat++) {
            send(0x200, pmt(2, 0, 0x201));
        }
        assertThat(maps).extracting(ProgramMap::programNumber).containsExactly(2);
    }

    @Test
    void aProgramCarriesItsStreamsItsClockAndItsEcms() {
        Descriptor ecm = new Descriptor(0x09, HexFormat.of().parseHex("0500e300"));
        Descriptor ac3 = new Descriptor(0x6A, new byte[1]);
        ProgramMap map = ProgramMap.of(
                7, 0x100, new Pmt(1, 0, 0x102, List.of(), List.of(new ElementaryStream(6, 0x101, List.of(ecm, ac3)))));
        assertThat(map.pids()).containsExactly(0x101, 0x102, 0x300);
        assertThat(map.hasConditionalAccess()).isTrue();
        assertThat(map.streams().get(0).kind()).isEqualTo(ElementaryStream.Kind.AUDIO);
    }

    @Property(seed = "1")
    void junkWithAGoodCrcDoesNotStopTheNextGoodTable(@ForAll byte[] patBody, @ForAll byte[] pmtBody) {
        send(0, Section.build(Pat.TABLE_ID, 7, 0, patBody));
        sendPat(7, TWO);
        send(0x200, Section.build(Pmt.TABLE_ID, 2, 0, pmtBody));
        follower.program().ifPresent(map -> map.streams().forEach(ElementaryStream::kind));
        send(0x200, pmt(2, 0, 0x201));
        assertThat(follower.program().orElseThrow().pids()).containsExactly(0x201);
    }

    private void sendPat(int transportStreamId, Pat.Program... programs) {
        send(0, new Pat(transportStreamId, 0, List.of(programs)).toSection());
    }

    private static byte[] pmt(int program, int version, int pid) {
        return new Pmt(program, version, pid, List.of(), List.of(new ElementaryStream(2, pid, List.of()))).toSection();
    }

    private void send(int pid, byte[] section) {
        byte[] packets = new SectionPacketizer(pid).packetize(section);
        for (int at = 0; at < packets.length; at += 188) {
            follower.onPacket(packets, at);
        }
    }
}
