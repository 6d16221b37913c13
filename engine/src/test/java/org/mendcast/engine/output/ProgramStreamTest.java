package org.mendcast.engine.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.es.internal.EntryPoints;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

class ProgramStreamTest {
    private static final TestProgram PROGRAM = new TestProgram(7, 1);
    private static final long FRAME_NANOS = TestProgram.FRAME_MILLIS * 1_000_000;

    private final ByteArrayOutputStream live = new ByteArrayOutputStream();
    private final ByteArrayOutputStream newcomer = new ByteArrayOutputStream();
    private final List<ByteArrayOutputStream> viewers = new ArrayList<>(List.of(live));
    private final ProgramStream stream = new ProgramStream(chunk -> viewers.forEach(it -> write(chunk, it)), 0);

    @Test
    void opensWithTablesForItsOneProgramAndDropsNothing() {
        stream.onProgram(PROGRAM.map());
        play(3, 25);

        assertThat(TestProgram.pids(live.toByteArray())).startsWith(0, PROGRAM.pmtPid());
        assertThat(mapsIn(live)).containsExactly(PROGRAM.map());
        assertThat(PROGRAM.videoSerials(live.toByteArray())).hasSize(22 * TestProgram.VIDEO_PACKETS);
        assertThat(TestProgram.counterGaps(live.toByteArray())).isZero();
    }

    @Test
    void newcomerStartsAtTheLatestKeyFrameAndRunsOnWithoutASeam() {
        stream.onProgram(PROGRAM.map());
        play(0, 27);
        join();
        play(27, 45);

        byte[] got = newcomer.toByteArray();
        assertThat(TestProgram.pids(got)).startsWith(0, PROGRAM.pmtPid(), PROGRAM.videoPid());
        assertThat(PROGRAM.videoSerials(got))
                .startsWith(20L * TestProgram.VIDEO_PACKETS)
                .hasSize(100);
        assertThat(TestProgram.counterGaps(got)).isZero();
    }

    @Test
    void tablesGoOnThroughAnOutageAndStalePicturesAreNotReplayed() {
        stream.onProgram(PROGRAM.map());
        play(0, 1);
        live.reset();
        for (int tick = 1; tick <= 100; tick++) {
            stream.onTimer(tick * FRAME_NANOS);
        }
        join();

        assertThat(TestProgram.pids(live.toByteArray())).hasSize(200).containsOnly(0, PROGRAM.pmtPid());
        assertThat(TestProgram.pids(newcomer.toByteArray())).startsWith(0).containsOnly(0, PROGRAM.pmtPid());
    }

    @Test
    void tailIsBoundedWhenNoKeyFrameComes() {
        stream.onProgram(PROGRAM.map());
        byte[] block = PROGRAM.frame(1);
        for (int bytes = 0; bytes < ProgramStream.MAX_TAIL_BYTES * 3 / 2; bytes += block.length) {
            stream.onBlock(block, 0, 0);
        }
        join();

        assertThat(newcomer.size()).isLessThan(ProgramStream.MAX_TAIL_BYTES);
        assertThat(stream.tailOverflows()).isOne();
    }

    @Test
    void changedMapReachesPlayersEvenIfTheBroadcasterKeptItsVersion() {
        Pmt before = PROGRAM.map().pmt();
        Pmt after =
                new Pmt(1, before.version(), 0x333, List.of(), List.of(new ElementaryStream(0x1B, 0x333, List.of())));
        stream.onProgram(PROGRAM.map());
        stream.onProgram(ProgramMap.of(7, 0x444, after));

        ProgramMap seen = mapsIn(live).get(1);
        assertThat(seen.pmtPid()).isEqualTo(0x444);
        assertThat(seen.streams()).isEqualTo(after.streams());
        assertThat(seen.pmt().version()).isNotEqualTo(before.version());
    }

    @Test
    void pmtMovesAwayFromAPidThatCarriesThePcr() {
        stream.onProgram(ProgramMap.of(7, PROGRAM.videoPid(), PROGRAM.map().pmt()));
        play(0, 5);

        assertThat(mapsIn(live).get(0).pmtPid()).isNotEqualTo(PROGRAM.videoPid());
        assertThat(TestProgram.counterGaps(live.toByteArray())).isZero();
    }

    @Test
    void dataFilterSwitchesWhileViewersWatch() {
        stream.onProgram(PROGRAM.map());
        play(0, 5);
        stream.keepData(false);
        play(5, 10);
        stream.keepData(true);

        assertThat(TestProgram.pids(live.toByteArray()))
                .filteredOn(pid -> pid == PROGRAM.dataPid())
                .hasSize(5);
        assertThat(PROGRAM.videoSerials(live.toByteArray())).hasSize(10 * TestProgram.VIDEO_PACKETS);
        assertThat(mapsIn(live))
                .extracting(map -> map.carries(PROGRAM.dataPid()))
                .containsExactly(true, false, true);
    }

    @ParameterizedTest
    @CsvSource({
        "27, 0000000109100000000167, false, true",
        "27, 0000000109300000000141, true, false",
        "36, 000000014601100000000140, false, true",
        "36, 000000014601500000000102, true, false",
        "27, 00000001091000000106, true, true",
        "51, 00000001, false, false"
    })
    void pictureDecidesWhatIsAKeyFrameAndTheFlagOnlyWhereItIsSilent(int type, String start, boolean flag, boolean key) {
        int pid = PROGRAM.videoPid();
        Pmt pmt = new Pmt(1, 0, pid, List.of(), List.of(new ElementaryStream(type, pid, List.of())));
        byte[] block = PROGRAM.frame(1);
        block[TsPacket.SIZE + 5] |= (byte) (flag ? 0x40 : 0);
        ByteBuffer.wrap(block).position(TsPacket.SIZE + 21).put(HexFormat.of().parseHex(start));

        assertThat(new EntryPoints(ProgramMap.of(7, 0x100, pmt)).lastIn(block)).isEqualTo(key ? TsPacket.SIZE : -1);
    }

    @Property(seed = "11", tries = 300)
    void junkPassesUnchanged(@ForAll @Size(TsPacket.SIZE) byte[] junk) {
        ByteBuffer.wrap(junk).put(TsPacket.SYNC_BYTE).putShort((short) (0x4000 | PROGRAM.videoPid()));
        stream.onProgram(PROGRAM.map());
        stream.onBlock(junk, 0, 0);

        assertThat(live.toByteArray()).endsWith(junk);
    }

    private void play(int fromFrame, int toFrame) {
        for (int frame = fromFrame; frame < toFrame; frame++) {
            stream.onBlock(PROGRAM.frame(frame), frame * FRAME_NANOS, frame * FRAME_NANOS);
        }
    }

    private void join() {
        stream.replayTail(chunk -> write(chunk, newcomer));
        viewers.add(newcomer);
    }

    private static void write(Chunk chunk, ByteArrayOutputStream out) {
        out.write(chunk.bytes(), chunk.offset(), chunk.length());
    }

    private static List<ProgramMap> mapsIn(ByteArrayOutputStream viewer) {
        List<ProgramMap> maps = new ArrayList<>();
        MultiplexFollower follower = new MultiplexFollower(maps::add);
        byte[] bytes = viewer.toByteArray();
        for (int at = 0; at < bytes.length; at += TsPacket.SIZE) {
            follower.onPacket(bytes, at);
        }
        return maps;
    }
}
