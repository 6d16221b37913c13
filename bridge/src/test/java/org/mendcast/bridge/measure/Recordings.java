package org.mendcast.bridge.measure;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.mendcast.engine.ts.TsPacket;

/** Broadcast-like files that never repeat, made by ffmpeg, and damaged copies of them. */
final class Recordings {
    static final double OUTAGE_SHARE = 0.15;

    private static final int PACKETS_PER_SPELL = 1000;
    private static final int LONGEST_BURST = 40;
    private static final int LONGEST_FADE = 5000;

    /** Of a Pareto(1) length, cut at the longest. */
    private static final double MEAN_FADE = 9.1;

    private static final int SHORTEST_OUTAGE = 2000;
    private static final int MEAN_PACKETS_BETWEEN_OUTAGES = 120_000;

    private Recordings() {}

    static Path make(Path file, int megabitsPerSecond, int seconds) throws IOException, InterruptedException {
        String command = ("ffmpeg -v error -nostdin -y -f lavfi -i testsrc2=size=720x576:rate=25,noise=alls=24:allf=t+u"
                        + " -f lavfi -i anoisesrc=sample_rate=48000:seed=1 -t %2$d -c:v mpeg2video -g 12 -b:v %1$dM"
                        + " -minrate %1$dM -maxrate %1$dM -bufsize 4M -c:a mp2 -b:a 192k -pcr_period 40 -f mpegts -")
                .formatted(megabitsPerSecond, seconds);
        return run(new ProcessBuilder(command.split(" ")), file);
    }

    /** The first frames as another transmitter would send them: under other PIDs, and with another clock. */
    static Path remultiplex(Path clean, long packets, Path file) throws IOException, InterruptedException {
        String command = "ffmpeg -v error -i - -map 0 -c copy -mpegts_start_pid 0x200 -fs %d -f mpegts -"
                .formatted(packets * TsPacket.SIZE);
        return run(new ProcessBuilder(command.split(" ")).redirectInput(clean.toFile()), file);
    }

    private static Path run(ProcessBuilder command, Path file) throws IOException, InterruptedException {
        Process ffmpeg = command.redirectOutput(file.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        if (ffmpeg.waitFor() != 0) {
            throw new IOException("ffmpeg could not make " + file);
        }
        return file;
    }

    /**
     * Copies the first packets, losing about 1% in bursts. Copies 0 and 1 take turns to lose, so that a perfect merge
     * lacks nothing.
     */
    static Path damage(Path clean, long packets, int copy, Path damaged) throws IOException {
        SplittableRandom random = new SplittableRandom(copy);
        try (InputStream in = new BufferedInputStream(Files.newInputStream(clean));
                OutputStream out = new BufferedOutputStream(Files.newOutputStream(damaged))) {
            for (long spell = 0; spell < packets / PACKETS_PER_SPELL; spell++) {
                byte[] bytes = in.readNBytes(PACKETS_PER_SPELL * TsPacket.SIZE);
                int from = random.nextInt(10, PACKETS_PER_SPELL - 2 * LONGEST_BURST) * TsPacket.SIZE;
                int lost = spell % 2 == copy ? random.nextInt(1, LONGEST_BURST) * TsPacket.SIZE : 0;
                out.write(bytes, 0, from);
                out.write(bytes, from + lost, bytes.length - from - lost);
            }
        }
        return damaged;
    }

    /**
     * Copies the first packets, losing a share in bursts with a heavy tail, whatever other copies lose.
     *
     * @param hasOutages it also loses {@link #OUTAGE_SHARE}, for 0.2 to 8 s at a time
     */
    static Path fade(Path clean, long packets, double share, boolean hasOutages, long seed, Path damaged)
            throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        double meanSpell = MEAN_FADE * (1 - share) / share;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(clean));
                OutputStream out = new BufferedOutputStream(Files.newOutputStream(damaged))) {
            for (long left = packets; left > 0; ) {
                int kept = (int) Math.min(left, 1 + (long) (random.nextExponential() * meanSpell));
                double burst = Math.min(LONGEST_FADE, 1 / random.nextDouble());
                if (hasOutages && random.nextDouble() * MEAN_PACKETS_BETWEEN_OUTAGES < kept + burst) {
                    burst = SHORTEST_OUTAGE * Math.pow(40, random.nextDouble());
                }
                int lost = (int) Math.min(left - kept, (long) burst);
                out.write(in.readNBytes(kept * TsPacket.SIZE));
                in.skipNBytes((long) lost * TsPacket.SIZE);
                left -= kept + lost;
            }
        }
        return damaged;
    }

    static long wholeSpells(long packets) {
        return packets / PACKETS_PER_SPELL * PACKETS_PER_SPELL;
    }
}
