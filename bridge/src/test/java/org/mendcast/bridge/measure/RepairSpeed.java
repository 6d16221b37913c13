package org.mendcast.bridge.measure;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import org.mendcast.bridge.process.Child;
import org.mendcast.engine.ts.TsPacket;

/**
 * {@code repair} on damaged copies of 1 GB together, beside ffmpeg remuxing the same files, and on a tenth. A row is
 * {@code turns}, {@code far}, or so many copies that each lose so many percent, as {@code 3x10}; with {@code o} after
 * that they have outages too. With {@code @10GB} at the end, the sizes are ten times as large.
 */
final class RepairSpeed {
    private static final int RUNS = 5;
    private static final double INPUT_BYTES = 1.05e9;
    private static final int MEGABITS_PER_SECOND = 15;
    private static final List<String> ROWS =
            List.of("turns", "2x1", "5x1", "2x10", "3x10", "5x10", "2x30", "3x30", "5x30", "2x1o", "3x10o", "far");

    private static final String TEN_TIMES = "@10GB";

    private record Row(String name) {
        boolean inTurns() {
            return name.startsWith("turns");
        }

        boolean isFar() {
            return name.startsWith("far");
        }

        boolean hasOutages() {
            return name.contains("o");
        }

        int copies() {
            return inTurns() || isFar() ? 2 : Integer.parseInt(name.substring(0, 1));
        }

        double lostShare() {
            return inTurns() || isFar()
                    ? 0.01
                    : Integer.parseInt(
                                    name.replace(TEN_TIMES, "").replace("o", "").substring(2))
                            / 100.0;
        }

        /** As broadcast. */
        long packets() {
            double bytes = name.endsWith(TEN_TIMES) ? 10 * INPUT_BYTES : INPUT_BYTES;
            double keptShare = (1 - lostShare()) * (hasOutages() ? 1 - Recordings.OUTAGE_SHARE : 1);
            return Recordings.wholeSpells((long) (bytes / TsPacket.SIZE / copies() / keptShare));
        }
    }

    private record Run(double seconds, double cpuSeconds, double peakMegabytes) {
        Run then(Run next) {
            return new Run(
                    seconds + next.seconds, cpuSeconds + next.cpuSeconds, Math.max(peakMegabytes, next.peakMegabytes));
        }
    }

    private RepairSpeed() {}

    public static void main(String[] arguments) throws Exception {
        List<String> rows = arguments.length > 1 ? List.of(arguments).subList(1, arguments.length) : ROWS;
        if (!rows.stream()
                .allMatch(row -> row.matches("(turns|far|[2-9]x([1-9]|[12][0-9]|30)o?)(" + TEN_TIMES + ")?"))) {
            throw new IllegalArgumentException(
                    "A row is turns, far, or 2 to 9 copies that lose 1 to 30%, as in " + ROWS);
        }
        long mostPackets =
                rows.stream().mapToLong(row -> new Row(row).packets()).max().orElseThrow();
        int seconds = (int) (mostPackets * TsPacket.SIZE * Byte.SIZE / (MEGABITS_PER_SECOND * 1_000_000L)) + 1;
        Path clean = Recordings.make(Path.of(arguments[0], "clean.ts"), MEGABITS_PER_SECOND, seconds);
        Scorecard card = new Scorecard();
        for (String row : rows) {
            measure(card, new Row(row), clean);
        }
        card.exit();
    }

    private static void measure(Scorecard card, Row row, Path clean) throws Exception {
        Path out = clean.resolveSibling("out.ts");
        List<Path> copies = damage(row, clean, row.packets() / 10);
        List<Run> tenths = new ArrayList<>();
        for (int n = 0; n < RUNS; n++) {
            tenths.add(repair(copies, out));
        }
        copies = damage(row, clean, row.packets());
        List<Run> remuxes = new ArrayList<>();
        List<Run> repairs = new ArrayList<>();
        // In turns, so that a slow spell of the machine falls on both.
        for (int n = 0; n < RUNS; n++) {
            remuxes.add(remux(copies, out));
            repairs.add(repair(copies, out));
        }
        long bytes = 0;
        for (Path copy : copies) {
            bytes += Files.size(copy);
            Files.delete(copy);
        }
        card.note(row.name + ": input", bytes / 1e6, "MB");
        report(card, row.name + ": ", median(repairs), median(remuxes), median(tenths));
        if (row.inTurns()) {
            long packetsOff = Math.abs(row.packets() - Files.size(out) / TsPacket.SIZE);
            card.atMost(row.name + ": packets more or fewer than were broadcast", packetsOff, 0, "");
        }
    }

    private static List<Path> damage(Row row, Path clean, long packets) throws IOException, InterruptedException {
        List<Path> copies = new ArrayList<>();
        for (int n = 0; n < row.copies(); n++) {
            Path copy = clean.resolveSibling("copy" + n + ".ts");
            if (row.inTurns()) {
                copies.add(Recordings.damage(clean, packets, n, copy));
            } else if (row.isFar() && n > 0) {
                copies.add(Recordings.remultiplex(clean, packets, copy));
            } else {
                copies.add(Recordings.fade(clean, packets, row.lostShare(), row.hasOutages(), n, copy));
            }
            // Or the kernel would write them back during a measurement.
            try (FileChannel file = FileChannel.open(copy, StandardOpenOption.WRITE)) {
                file.force(false);
            }
        }
        return copies;
    }

    private static void report(Scorecard card, String name, Run repair, Run ffmpeg, Run tenth) {
        card.atMost(name + "time, beside ffmpeg's", repair.seconds, ffmpeg.seconds, "s");
        card.note(name + "processor time", repair.cpuSeconds, "s");
        card.note(name + "ffmpeg's processor time", ffmpeg.cpuSeconds, "s");
        card.atMost(name + "times as long as a tenth", repair.seconds / tenth.seconds, 11, "");
        card.note(name + "a tenth's peak resident", tenth.peakMegabytes, "MB");
        card.atMost(
                name + "peak resident (5% allowed for noise)", repair.peakMegabytes, tenth.peakMegabytes * 1.05, "MB");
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

    private static Run median(List<Run> runs) {
        return runs.stream()
                .sorted(Comparator.comparingDouble(Run::seconds))
                .toList()
                .get(runs.size() / 2);
    }
}
