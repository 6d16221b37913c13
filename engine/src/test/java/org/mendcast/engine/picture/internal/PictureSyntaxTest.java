package org.mendcast.engine.picture.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.BitWriter;
import org.mendcast.engine.es.internal.CodeUnit;

class PictureSyntaxTest {
    static List<ClipFrames> clips() {
        return ClipFrames.ALL;
    }

    @ParameterizedTest
    @MethodSource("clips")
    void everyFrameIsWholeAndSurvivesBeingWrittenAgain(ClipFrames clip) {
        assertRewritten(VideoCoding.of(clip.codec()), clip);
    }

    @Test
    void everyIntraSliceOfMpeg2CanBeSteppedThrough() {
        for (ClipFrames clip : ClipFrames.ALL.subList(0, 2)) {
            CodedFrame<Mpeg2SliceHeader> key = new Mpeg2Reader().read(clip.units(0), 0, true);

            assertThat(key.first().slices())
                    .hasSizeGreaterThan(10)
                    .allSatisfy(slice -> assertThat(Mpeg2Slices.inPredictedPicture(slice))
                            .hasSizeGreaterThan(
                                    slice.unit().nalEnd() - slice.unit().from()));
        }
    }

    @Test
    void sliceBeforeAMissingRowOfMpeg2IsNotWhole() {
        List<CodeUnit> units = ClipFrames.ALL.get(0).units(0);
        units.removeIf(unit -> unit.header() == 5);

        List<Integer> rows = new Mpeg2Reader()
                .read(units, 0, true).first().slices().stream()
                        .map(slice -> (int) slice.unit().header())
                        .toList();

        assertThat(rows).contains(3, 6).doesNotContain(4, 5);
    }

    @Test
    void tilesAreScannedOneAfterAnother() {
        HevcSps.Blocks blocks = new HevcSps.Blocks(3, 4, 2, 4, 0, 1, 0);
        HevcSps sps = new HevcSps(0, true, 80, 48, 8, blocks, false, List.of(), null, false);
        HevcPps.Tiles tiles = new HevcPps.Tiles(2, 2, List.of(3), List.of(2));
        HevcScan scan = new HevcScan(sps, new HevcPps(0, 0, Set.of(), 0, 1, 1, 26, tiles));

        int[] addresses = IntStream.range(0, 15)
                .map(i -> scan.at(i).row() * 5 + scan.at(i).column())
                .toArray();

        assertThat(addresses).containsExactly(0, 1, 2, 5, 6, 7, 3, 4, 8, 9, 10, 11, 12, 13, 14);
        assertThat(Arrays.stream(addresses).map(scan::indexOf).toArray())
                .isEqualTo(IntStream.range(0, 15).toArray());
    }

    @Property(tries = 300, seed = "3")
    void escapingHidesStartCodesAndCanBeUndone(@ForAll @Size(max = 40) List<@IntRange(max = 4) Integer> values) {
        BitWriter raw = new BitWriter().bits(8, 0x41);
        values.forEach(value -> raw.bits(8, value));
        byte[] bytes = raw.trailingBits().toBytes();

        byte[] escaped = NalUnits.escape(bytes);

        assertThat(CodeUnit.split(escaped, 0, escaped.length)).isEmpty();
        assertThat(NalUnits.unescape(CodeUnit.of(escaped))).isEqualTo(bytes);
        BitReader in = BitReader.ofNalUnit(CodeUnit.of(escaped));
        for (byte value : bytes) {
            assertThat(in.bits(8)).isEqualTo(value & 0xFF);
        }
    }

    @Test
    void changedBitsNeverBreakAReaderOrAWriter() {
        for (int seed = 1; seed <= Integer.getInteger("seeds", 600); seed++) {
            byte[] input = new byte[150];
            new Random(seed).nextBytes(input);

            assertThatCode(() -> PictureFuzzer.fuzzerTestOneInput(input))
                    .as("seed %d", seed)
                    .doesNotThrowAnyException();
        }
    }

    private static <H extends SliceHeader<H>> void assertRewritten(VideoCoding<H> coding, ClipFrames clip) {
        FrameReader<H> reader = coding.readers().get();
        FrameReader<H> viewer = coding.readers().get();
        FrameWriter<H> writer = coding.writers().get();
        for (int i = 0; i < clip.payloads().size(); i++) {
            CodedFrame<H> frame = reader.read(clip.units(i), 0, true);
            assertThat(frame.isWhole() && !frame.isUnsupported())
                    .as("frame %d", i)
                    .isTrue();

            byte[] bytes = (i == 0 ? writer.restart(frame, 0, false) : writer.follow(frame, 3600L * i, false)).bytes();

            CodedFrame<H> again = viewer.read(new ClipFrames("", clip.codec(), List.of(bytes)).units(0), 0, true);
            assertThat(again.isKey()).isEqualTo(frame.isKey());
            assertThat(again.first().slices().stream().map(Slice::endBlock))
                    .isEqualTo(
                            frame.first().slices().stream().map(Slice::endBlock).toList());
        }
    }
}
