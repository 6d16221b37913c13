package org.mendcast.bridge.measure;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import org.mendcast.bridge.process.Child;
import org.mendcast.engine.ts.TsPacket;

/** {@code repair} on damaged copies of 1 GB together, beside ffmpeg remuxing the same files, and on a tenth. */
final class RepairSpeed {
    private static final int RUNS = 3;

    private record Run(double seconds, double cpuSeconds, double peakMegabytes) {
        Run then(Run next) {
            return new Run(
                    seconds + next.seconds, cpuSeconds + next.cpuSeconds, Math.max(peakMegabytes, next.peakMegabytes));
        }
    }

    private RepairSpeed() {}

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]);
        Path clean = Recordings.make(folder.resolve("clean.ts"), 15, 270);
        long packets = Recordings.wholeSpells(Files.size(clean) / TsPacket.SIZE);
        Path own = folder.resolve("a.ts");
        Path other = folder.resolve("b.ts");
        Path out = folder.resolve("out.ts");
        Scorecard card = new Scorecard();

        Recordings.damage(clean, packets / 10, 0, own);
        Recordings.damage(clean, packets / 10, 1, other);
        Run tenth = median(() -> repair(List.of(own, other), out));

        Recordings.damage(clean, packets, 0, own);
        Recordings.damage(clean, packets, 1, other);
        Run ffmpeg = median(() -> remux(List.of(own, other), out));
        Run whole = median(() -> repair(List.of(own, other), out));

        card.note("Input", (Files.size(own) + Files.size(other)) / 1e6, "MB");
        card.note("ffmpeg -c copy, time", ffmpeg.seconds, "s");
        card.note("ffmpeg -c copy, processor time", ffmpeg.cpuSeconds, "s");
        card.atMost("repair, time", whole.seconds, ffmpeg.seconds, "s");
        card.note("repair, processor time", whole.cpuSeconds, "s");
        card.atMost(
                "repair, packets more or fewer than were broadcast",
                Math.abs(packets - Files.size(out) / TsPacket.SIZE),
                0,
                "");
        card.note("repair of a tenth, time", tenth.seconds, "s");
        card.atMost("Ten times the input, times as long", whole.seconds / tenth.seconds, 11, "");
        card.note("repair of a tenth, peak resident", tenth.peakMegabytes, "MB");
        card.atMost(
                "repair, peak resident (5% allowed for noise)", whole.peakMegabytes, tenth.peakMegabytes * 1.05, "MB");
        Files.delete(own);
        Files.delete(other);

        compareInFades(card, clean, 2 * packets, 2, 1);
        compareInFades(card, clean, 2 * packets, 5, 1);
        compareInFades(card, clean, 2 * packets, 3, 10);
        card.exit();
    }

    /** Here holes may overlap, which takes the full merge. */
    private static void compareInFades(Scorecard card, Path clean, long totalPackets, int count, int percent)
            throws Exception {
        List<Path> copies = new ArrayList<>();
        double share = percent / 100.0;
        long packets = Math.min(totalPackets / 2, (long) (totalPackets / (count * (1 - share))));
        long bytes = 0;
        for (int n = 0; n < count; n++) {
            copies.add(Recordings.fade(clean, packets, share, n, clean.resolveSibling("copy" + n + ".ts")));
            bytes += Files.size(copies.get(n));
        }
        Path out = clean.resolveSibling("out.ts");
        Run ffmpeg = median(() -> remux(copies, out));
        Run repair = median(() -> repair(copies, out));
        String name = count + " copies in " + percent + "% fades, ";
        card.note(name + "input", bytes / 1e6, "MB");
        card.note(name + "ffmpeg's processor time", ffmpeg.cpuSeconds, "s");
        card.atMost(name + "time", repair.seconds, ffmpeg.seconds, "s");
        card.note(name + "processor time", repair.cpuSeconds, "s");
        card.note(name + "peak resident", repair.peakMegabytes, "MB");
        for (Path copy : copies) {
            Files.delete(copy);
        }
    }

    private static Run repair(List<Path> copies, Path out) throws Exception {
        Files.deleteIfExists(out);
        List<Object> command = new ArrayList<>(List.of("repair", "--output", out));
        command.addAll(copies);
        return time(() -> Child.mendcast(out.getParent(), command.toArray()));
    }

    private static Run remux(List<Path> copies, Path out) throws Exception {
        Run all = new Run(0, 0, 0);
        for (Path copy : copies) {
            all = all.then(remux(copy, out));
        }
        return all;
    }

    private static Run remux(Path in, Path out) throws Exception {
        Files.deleteIfExists(out);
        return time(
                () -> Child.start(out.getParent(), "ffmpeg", "-v", "fatal", "-i", in, "-map", "0", "-c", "copy", out));
    }

    private static Run time(Callable<Child> start) throws Exception {
        double cpuBefore = Usage.endedChildrenCpuSeconds();
        long startNanos = System.nanoTime();
        Child child = start.call();
        double peakMegabytes = 0;
        while (child.isAlive()) {
            peakMegabytes = Math.max(peakMegabytes, Usage.peakResidentMegabytes(child.pid()));
            Thread.sleep(10);
        }
        double seconds = (System.nanoTime() - startNanos) / 1e9;
        child.result();
        return new Run(seconds, Usage.endedChildrenCpuSeconds() - cpuBefore, peakMegabytes);
    }

    private static Run median(Callable<Run> measurement) throws Exception {
        List<Run> runs = new ArrayList<>();
        for (int i = 0; i < RUNS; i++) {
            runs.add(measurement.call());
        }
        runs.sort(Comparator.comparingDouble(Run::seconds));
        return runs.get(RUNS / 2);
    }
}
