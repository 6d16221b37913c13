package org.mendcast.bridge.recording;

import java.util.Locale;
import java.util.function.ToLongFunction;
import org.mendcast.engine.recording.MergeReport;

/** A merge's report as a table for people. */
public final class Summary {
    private static final String HEADING = "%-8s %12s %10s %10s %11s %13s%n";
    private static final String ROW = "%-8s %,12d %,10d %,10d %,11d %,13d%n";

    private Summary() {}

    public static String of(MergeReport report) {
        StringBuilder text = new StringBuilder();
        for (MergeReport.Input input : report.inputs()) {
            String name = input.name().replaceAll("\\p{Cntrl}", "?");
            text.append(format(
                    "%s: %,d good packets, %,d flagged; %s%n",
                    name, input.packets(), input.flaggedPackets(), describe(input.use())));
        }
        text.append(format("%n" + HEADING, "PID", "packets", "added", "corrected", "holes left", "still missing"));
        for (MergeReport.Pid pid : report.pids()) {
            text.append(format(
                    ROW,
                    format("0x%04X", pid.pid()),
                    pid.packets(),
                    pid.addedPackets(),
                    pid.correctedPackets(),
                    pid.holes(),
                    pid.missingPackets()));
        }
        text.append(format(
                ROW,
                "all",
                sum(report, MergeReport.Pid::packets),
                sum(report, MergeReport.Pid::addedPackets),
                sum(report, MergeReport.Pid::correctedPackets),
                sum(report, MergeReport.Pid::holes),
                sum(report, MergeReport.Pid::missingPackets)));
        if (report.rebuiltPackets() > 0) {
            text.append(format(
                    "%nAfter that, another transmitter's frames filled %,d holes with %,d packets.%n",
                    report.rebuiltHoles(), report.rebuiltPackets()));
        }
        return text.toString();
    }

    private static String describe(MergeReport.Use use) {
        return switch (use) {
            case OWN -> "the one that is mended";
            case PACKETS -> "merged packet for packet";
            case FRAMES -> "another transmitter's, merged frame for frame";
            case NOTHING_IN_COMMON -> "NOT USED, as it has nothing in common with the others";
        };
    }

    private static long sum(MergeReport report, ToLongFunction<MergeReport.Pid> figure) {
        return report.pids().stream().mapToLong(figure).sum();
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
