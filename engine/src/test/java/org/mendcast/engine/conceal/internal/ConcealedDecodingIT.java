package org.mendcast.engine.conceal.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mendcast.engine.testing.Tools;

/** Has ffmpeg's decoders judge concealed streams, as strictly as Chromium does: any complaint fails. */
class ConcealedDecodingIT {
    private static final int SEEDS = Integer.getInteger("seeds", 4);

    /** Stand-ins have no motion to be taken over and no SBR data, and not every SPS tells its reordering. */
    private static final Pattern NO_COMPLAINT =
            Pattern.compile("(?i).*(co located POCs|sbr_dequant|reorder buffer|Last message repeated).*");

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void everyFrameOfADamagedClipDecodes(Clip clip) throws Exception {
        for (int seed = 1; seed <= SEEDS; seed++) {
            List<byte[]> output = Packets.concealed(Packets.withBursts(clip.packets(), new Random(seed)));
            assertThat(decode(output, "seed " + seed, "v", "a").get(0).size())
                    .as("pictures shown with seed %d", seed)
                    .isGreaterThanOrEqualTo(new Demuxed(output).video().size() - 3); // those that lead the first
        }
    }

    @ParameterizedTest
    @EnumSource
    void outageHoldsOnePictureInSilenceAndEndsWithTheBroadcastsOwnPictures(Clip clip) throws Exception {
        List<byte[]> received = clip.packets();
        List<Demuxed.Pes> frames = new Demuxed(received).video();
        Packets.shifted(received.subList(frames.get(50).firstPacket(), received.size()), 100 * Clip.PERIOD_TICKS);
        Packets.without(
                received, frames.get(43).firstPacket() + 1, frames.get(50).firstPacket());

        List<List<String>> shown = decode(Packets.concealed(received), "outage", "v", "a");

        List<String> sent = decode(clip.packets(), "clean", "v").get(0);
        List<String> pictures = shown.get(0);
        assertThat(pictures).hasSize(200);
        assertThat(Set.copyOf(pictures.subList(80, 140))).hasSize(1).isSubsetOf(sent);
        assertThat(pictures.subList(162, 200)).isEqualTo(sent.subList(62, 100));
        int middle = shown.get(1).size() / 2;
        assertThat(shown.get(1).subList(middle - 5, middle + 5)).containsOnly("00000000");
    }

    @ParameterizedTest
    @EnumSource
    void greyKeyFrameDecodes(Clip clip) throws Exception {
        List<byte[]> received = clip.packets();
        for (Demuxed.Pes frame : new Demuxed(received).video()) {
            if (frame.stamp().randomAccess()) {
                received.get(frame.lastPacket())[1] |= (byte) 0x80;
            }
        }

        assertThat(decode(Packets.concealed(received), "no whole key frame", "v")
                        .get(0))
                .hasSize(100);
    }

    /** Interlaced open GOPs with marking, field pictures, HE-AAC and unaligned frames, none of which ffmpeg encodes. */
    @ParameterizedTest
    @CsvSource({
        "dvbt-fr-arte-h264-gaps-16s, 9000, 0x140, 0x14a",
        "dvbs-fr-scrambled-and-clear, 9000, 0x3f2, 0x3fd",
        "dvbt2-co-whole-plp-h264, 9000, 0xbc3, 0xbc4",
        "dvbt2-de-hevc-23s, 2500, 0x1f95, 0x1f97",
        "dvbt-uk-bbcnews-mpeg2-5s, 9000, 0x1f5, 0x1f6",
        "dvbt2-cz-radio-27s, 9000, 0x1ba0, 0x1ba0"
    })
    void damagedBroadcastDecodes(String name, int packets, String firstPid, String secondPid) throws Exception {
        Path capture = Tools.projectRoot().resolve("../shared/captures/" + name + ".ts");
        Assumptions.assumeTrue(Files.exists(capture), "the captures are not part of the repository");
        for (int seed = 1; seed <= Math.max(1, SEEDS / 4); seed++) {
            List<byte[]> all = Packets.split(Files.readAllBytes(capture));
            List<byte[]> received = all.subList(0, Math.min(packets, all.size()));
            Random random = new Random(seed);
            for (int burst = 0; burst < 6; burst++) {
                int from = random.nextInt(received.size() - 600);
                Packets.withBursts(received.subList(from, from + 600), random);
            }

            assertThat(decode(Packets.concealed(received), "seed " + seed, "i:" + firstPid, "i:" + secondPid))
                    .allSatisfy(frames -> assertThat(frames).hasSizeGreaterThan(10));
        }
    }

    /** The Adler-32 of each decoded frame, for each of some streams. That of silence is zero. */
    private List<List<String>> decode(List<byte[]> stream, String what, String... streams) throws Exception {
        Path file = Files.write(folder.resolve("stream.ts"), Packets.join(stream));
        Path log = folder.resolve("log");
        List<String> command = new ArrayList<>(List.of(Tools.require("ffmpeg").toString(), "-i", file.toString()));
        command.addAll(1, List.of("-nostdin -v warning -threads 1 -err_detect crccheck+explode".split(" ")));
        Stream.of(streams).forEach(each -> command.addAll(List.of("-map", "0:" + each)));
        command.addAll(List.of("-vsync passthrough -f framecrc -".split(" ")));
        Process ffmpeg = new ProcessBuilder(command).redirectError(log.toFile()).start();
        List<String> rows = new String(ffmpeg.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .toList();
        int status = ffmpeg.waitFor();
        assertThat(Files.readAllLines(log))
                .as(what)
                .filteredOn(line -> line.matches(
                        "(\\[(h264|hevc|mpeg2video|mp2|mp3float|aac|aac_latm|e?ac3) |.*(orrupt|Error|monoton)).*"))
                .allMatch(line -> NO_COMPLAINT.matcher(line).matches());
        assertThat(status).isZero();
        return IntStream.range(0, streams.length)
                .mapToObj(index -> rows.stream()
                        .filter(row -> row.startsWith(index + ","))
                        .map(row -> row.split(", *")[5].substring(2))
                        .toList())
                .toList();
    }
}
