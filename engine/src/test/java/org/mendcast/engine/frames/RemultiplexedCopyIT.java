package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.engine.recording.RecordingMerge;
import org.mendcast.engine.recording.RecordingMerge.Input;
import org.mendcast.engine.testing.Tools;
import org.mendcast.engine.testing.Workers;
import org.mendcast.engine.ts.TsPacket;

/** Mends damaged streams from copies that ffmpeg has multiplexed anew, and has ffprobe judge the frames. */
class RemultiplexedCopyIT {
    private static final int SEEDS = Integer.getInteger("seeds", 3);
    private static final String ELSEWHERE =
            "-output_ts_offset 7777.7 -pcr_period 20 -pes_payload_size 1100 -mpegts_start_pid 0x500";
    private static final Pattern PACKET =
            Pattern.compile("packet,(\\d+),(\\d+),(?:(?!packet,).)*?(CRC32:\\w+)", Pattern.DOTALL);
    private static final Pattern STREAM = Pattern.compile("stream,(\\d+),(?:audio|video),(0x\\w+)");

    @TempDir
    Path folder;

    private record Frame(String pid, long millis, String checksum) {}

    @ParameterizedTest
    @CsvSource({
        "mpeg2video -bf 2 -flags +ildct, mp2 -ar 44100, ac3, ''",
        "libx264 -preset ultrafast -bf 2 -x264-params nal-hrd=cbr -maxrate 1500k -bufsize 1M, eac3, aac, ''",
        "libx265 -preset ultrafast -x265-params log-level=none:pools=none, aac, aac -ar 32000, -mpegts_flags latm"
    })
    void generatedStream(String video, String audio, String secondAudio, String flags) throws Exception {
        assertMended(
                generate("-c:v " + video + " -c:a:0 " + audio + " -c:a:1 " + secondAudio + " " + flags), ELSEWHERE);
    }

    @Test
    void theOtherMultiplexMayUseTheSamePidsAndClock() throws Exception {
        assertMended(
                generate("-c:v mpeg2video -c:a mp2 -muxrate 3M"), "-muxdelay 0 -pcr_period 30 -pes_payload_size 900");
    }

    @ParameterizedTest
    @ValueSource(strings = {"dvbt-uk-bbcnews-mpeg2-5s.ts", "dvbt-fr-arte-h264-gaps-16s.ts", "dvbt2-de-hevc-23s.ts"})
    void broadcastCapture(String name) throws Exception {
        Path capture = Tools.projectRoot().resolveSibling("shared/captures").resolve(name);
        assumeTrue(Files.exists(capture), "the broadcast captures are not next to the project");
        assertMended(capture, ELSEWHERE);
    }

    private Path generate(String codecs) throws Exception {
        Path stream = folder.resolve("broadcast.ts");
        run(
                "ffmpeg",
                "-f lavfi -i testsrc2=s=320x192:r=25,noise=alls=20:allf=t -f lavfi -i anoisesrc=seed=1 -f lavfi"
                        + " -i anoisesrc=seed=2 -map 0 -map 1 -map 2 -t 8 -threads 1 -g 12 -b:v 1500k " + codecs,
                stream);
        return stream;
    }

    private void assertMended(Path clean, String multiplexing) throws Exception {
        Path far = folder.resolve("far.ts");
        run("ffmpeg", "-i", clean, "-map 0:v -map 0:a -c copy -copyinkf -copyts " + multiplexing, far);
        Set<Frame> broadcast = frames(clean);
        int broken = 0;
        int stillBroken = 0;
        for (int seed = 1; seed <= SEEDS; seed++) {
            Path damaged =
                    Files.write(folder.resolve("damaged.ts"), damage(Files.readAllBytes(clean), new Random(seed)));
            ByteArrayOutputStream mended = new ByteArrayOutputStream();
            RecordingMerge.run(
                    List.of(input(damaged).scan(bytes -> {}), input(far).scan(bytes -> {})),
                    mended::write,
                    Workers.late(),
                    bytes -> {});
            List<Frame> before = absent(broadcast, frames(damaged));
            List<Frame> after =
                    absent(broadcast, frames(Files.write(folder.resolve("mended.ts"), mended.toByteArray())));
            System.out.printf(
                    "%s, seed %d: %d frames, %d broken, %d still broken%n",
                    clean.getFileName(), seed, broadcast.size(), before.size(), after.size());
            assertThat(after)
                    .as("frames harmed with seed %d", seed)
                    .filteredOn(frame -> !before.contains(frame))
                    .isEmpty();
            assertThat(after).as("frames still broken with seed %d", seed).hasSizeLessThanOrEqualTo(before.size() / 20);
            broken += before.size();
            stillBroken += after.size();
        }
        System.out.printf("%s in all: %d broken, %d still broken%n", clean.getFileName(), broken, stillBroken);
        assertThat(broken).isGreaterThan(20);
    }

    /** Loses about 1% in bursts with a heavy tail, but for the first and last twentieth, where copies begin and end. */
    private static byte[] damage(byte[] clean, Random random) {
        int count = clean.length / TsPacket.SIZE;
        ByteArrayOutputStream received = new ByteArrayOutputStream();
        int burstEnd = 0;
        for (int i = 0; i < count; i++) {
            if (i > count / 20 && i >= burstEnd && random.nextInt(600) == 0) {
                burstEnd = i + (int) Math.min(300, 1 / random.nextDouble());
            }
            if (i >= burstEnd || i > count - count / 20) {
                received.write(clean, i * TsPacket.SIZE, TsPacket.SIZE);
            }
        }
        return received.toByteArray();
    }

    private static Input input(Path file) {
        return new Input(file.toString(), 0, () -> Files.newInputStream(file));
    }

    /** A frame counts with its PID, its bytes and, to a millisecond, its time. */
    private static List<Frame> absent(Set<Frame> wanted, Set<Frame> got) {
        return wanted.stream()
                .filter(frame -> LongStream.of(-1, 0, 1)
                        .noneMatch(off -> got.contains(new Frame(frame.pid, frame.millis + off, frame.checksum))))
                .toList();
    }

    private static Set<Frame> frames(Path stream) throws Exception {
        String listing = run(
                "ffprobe",
                "-show_data_hash crc32 -of csv -show_entries",
                "stream=index,id,codec_type:packet=stream_index,pts,data_hash",
                stream);
        Map<String, String> pids = new HashMap<>();
        for (Matcher row = STREAM.matcher(listing); row.find(); ) {
            pids.put(row.group(1), row.group(2));
        }
        return PACKET.matcher(listing)
                .results()
                .filter(row -> pids.containsKey(row.group(1)))
                .map(row -> new Frame(pids.get(row.group(1)), Long.parseLong(row.group(2)) / 90, row.group(3)))
                .collect(Collectors.toSet());
    }

    /** A text is several arguments; a path is one. */
    private static String run(String program, Object... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Tools.require(program).toString(), "-v", "fatal"));
        for (Object argument : arguments) {
            command.addAll(
                    argument instanceof String words ? List.of(words.split(" +")) : List.of(argument.toString()));
        }
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as("%s: %s", command, output).isZero();
        return output;
    }
}
