package org.mendcast.bridge.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mendcast.engine.output.TestProgram;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

class FileTunerTest {
    private static final TestProgram PROGRAM = new TestProgram(7, 1);
    private static final int FRAMES = 21;
    private static final long FRAME_TICKS = TestProgram.FRAME_MILLIS * Clock90kHz.TICKS_PER_MILLI;

    @TempDir
    Path folder;

    private final OnAir air = new OnAir();
    private long nowNanos;

    @Test
    void playsInRealTimeFromItsStartAndLoopsWithoutAnUnannouncedGap() throws IOException {
        try (CaptureStream stream = open(capture("a.ts", frame -> frame * FRAME_TICKS))) {
            byte[] first = play(stream, 1);
            byte[] later = play(stream, 19);

            assertThat(PROGRAM.videoSerials(first)).startsWith(0L, 1L).hasSizeBetween(38, 46);
            assertThat(PROGRAM.videoSerials(later)).hasSizeBetween(19 * 38, 19 * 42);
            assertThat(TestProgram.counterGaps(later)).isZero();
        }
    }

    @Test
    void catchesUpAfterAStallOfTheMachine() throws IOException {
        try (CaptureStream stream = open(capture("a.ts", frame -> frame * FRAME_TICKS))) {
            play(stream, 1);
            nowNanos += TimeUnit.SECONDS.toNanos(6);

            assertThat(PROGRAM.videoSerials(play(stream, 1))).hasSizeBetween(7 * 38, 7 * 42);
        }
    }

    static Stream<LongUnaryOperator> oddClocks() {
        return Stream.of(
                frame -> Clock90kHz.wrap((frame - 10) * FRAME_TICKS),
                frame -> (frame + (frame > 10 ? 36_000 : 0)) * FRAME_TICKS,
                frame -> (frame + (frame > 10 ? 0 : 500)) * FRAME_TICKS,
                frame -> frame == 7 ? 123_456_789 : frame * FRAME_TICKS,
                frame -> Math.min(frame, 12) * FRAME_TICKS,
                frame -> frame > 12 ? -1 : frame * FRAME_TICKS);
    }

    @ParameterizedTest
    @MethodSource("oddClocks")
    void keepsItsPaceThroughWrapsJumpsAndStuckOrMissingPcrs(LongUnaryOperator pcrOfFrame) throws IOException {
        try (CaptureStream stream = open(capture("a.ts", pcrOfFrame))) {
            for (int second = 0; second < 6; second++) {
                assertThat(PROGRAM.videoSerials(play(stream, 1))).hasSizeBetween(34, 48);
            }
        }
    }

    @Test
    void captureWithNoPcrPlaysAtAGuessedRate() throws IOException {
        try (CaptureStream stream = open(capture("a.ts", frame -> -1))) {
            assertThat(play(stream, 1).length * 8).isBetween(3_500_000, 4_500_000);
        }
    }

    @Test
    void secondCopyJoinsTheFirstWhereItIs() throws IOException {
        try (CaptureStream first = open(capture("a.ts", frame -> frame * FRAME_TICKS))) {
            List<Long> before = PROGRAM.videoSerials(play(first, 61));
            try (CaptureStream second = open(capture("b.ts", frame -> frame * FRAME_TICKS))) {
                assertThat(PROGRAM.videoSerials(play(second, 1)).get(0))
                        .isBetween(before.get(before.size() - 1) - 8, before.get(before.size() - 1) + 8);
            }
        }
    }

    @Test
    void listsItsProgramsUnderAnyFormOfItsPath() throws Exception {
        Path file = capture("a b+c%.ts", frame -> frame * FRAME_TICKS);

        for (String url : List.of("file:" + file, file.toUri().toString())) {
            assertThat(new FileTuner(url, air).channels())
                    .extracting(TunerChannel::number)
                    .containsExactly("1");
        }
    }

    @Test
    void saysWhatIsWrongWithAFile() throws IOException {
        Map<Path, String> complaints = Map.of(
                folder.resolve("absent.ts"),
                "does not exist",
                folder,
                "not a plain file",
                Files.createFile(folder.resolve("empty.ts")),
                "is empty",
                Files.writeString(folder.resolve("text.ts"), "let a = 1;\n".repeat(500)),
                "not a transport stream",
                Files.write(folder.resolve("bare.ts"), PROGRAM.frame(0)),
                "has no PAT");

        complaints.forEach((file, complaint) -> assertThatThrownBy(() -> new FileTuner("file:" + file, air).channels())
                .isInstanceOf(TunerException.class)
                .hasMessageContaining(complaint));
    }

    @Property(seed = "9", tries = 200)
    void junkNeverTurnsTheClockBackOrStallsItLong(@ForAll long seed) {
        Random random = new Random(seed);
        CaptureClock clock = new CaptureClock();
        byte[] packet = new byte[TsPacket.SIZE];
        for (int i = 0; i < 200; i++) {
            random.nextBytes(packet);
            ByteBuffer.wrap(packet)
                    .putInt(0x4701_0030)
                    .put((byte) 7)
                    .position(6)
                    .putShort((short) random.nextInt(3));
            long before = clock.elapsedNanos();
            clock.onPacket(packet, 0);

            assertThat(clock.elapsedNanos() - before).isBetween(0L, TimeUnit.SECONDS.toNanos(3));
        }
    }

    private Path capture(String name, LongUnaryOperator pcrOfFrame) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int frame = 0; frame < FRAMES; frame++) {
            out.write(TestProgram.tables(List.of(PROGRAM), frame));
            out.write(PROGRAM.frame(frame, pcrOfFrame.applyAsLong(frame)));
        }
        return Files.write(folder.resolve(name), out.toByteArray());
    }

    private CaptureStream open(Path file) throws IOException {
        return new CaptureStream(file, air.join(7, nowNanos), nowNanos, () -> nowNanos);
    }

    private byte[] play(CaptureStream stream, int seconds) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        byte[] buffer = new byte[1000];
        for (int tick = 0; tick < seconds * 50; tick++) {
            nowNanos += 20_000_000;
            for (int count; (count = stream.readDue(buffer, 0, buffer.length)) > 0; ) {
                out.write(buffer, 0, count);
            }
        }
        return out.toByteArray();
    }
}
