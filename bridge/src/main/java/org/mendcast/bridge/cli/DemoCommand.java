package org.mendcast.bridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.mendcast.bridge.demo.Street;
import org.mendcast.bridge.log.LogSetup;
import org.mendcast.bridge.node.Threads;
import org.mendcast.engine.repair.ChannelReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description = "See it work: three households on this machine, a built-in broadcast and bad weather.",
        footer = {
            "",
            "It needs no tuner, stays on 127.0.0.1, and keeps nothing when it stops.",
            "",
            "Examples:",
            "  mendcast demo",
            "  mendcast demo --http-port 8080 --weather 80"
        })
final class DemoCommand implements Callable<Integer> {
    private static final long REFRESH_MILLIS = 1000;

    @Spec
    private CommandSpec command;

    @Option(names = "--http-port", paramLabel = "N", description = "The port of page and streams. Default: 5004.")
    private int httpPort = 5004;

    @Option(
            names = "--weather",
            paramLabel = "PERCENT",
            description = "How bad reception is at first, from 0 (clear) to 100. Default: 30.")
    private int weatherPercent = 30;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (weatherPercent < 0 || weatherPercent > 100) {
            throw new ParameterException(command.commandLine(), "--weather goes from 0 to 100");
        }
        LogSetup.keepToWarnings();
        Street street = new Street();
        Runtime.getRuntime().addShutdownHook(Threads.named("stop").newThread(street::close));
        PrintWriter out = command.commandLine().getOut();
        out.println("Starting three households...");
        String address = "http://127.0.0.1:" + street.start(httpPort);
        street.setWeatherPercent(weatherPercent);
        out.printf("%nOpen %s/ to watch the repairs and change the weather.%n%n", address);
        out.printf("Play these side by side, in VLC, mpv or ffplay:%n");
        out.printf("  mended    %s/auto/v1%n", address);
        out.printf("  unmended  %s/auto/v2%n%n", address);
        out.printf("Packets of channel 1 at this house (Ctrl-C stops):%n");

        String shown = "";
        while (true) {
            String counts = street.look()
                    .map(report -> describe(street.weatherPercent(), report))
                    .orElse(shown);
            if (!counts.equals(shown)) {
                out.print(Ansi.AUTO.enabled() ? "\r" + counts + "\033[K" : counts + System.lineSeparator());
                out.flush();
                shown = counts;
            }
            Thread.sleep(REFRESH_MILLIS);
        }
    }

    private static String describe(int weatherPercent, ChannelReport report) {
        return String.format(
                Locale.ROOT,
                "  weather %d%%   lost %d   repaired %d   unrepaired %d",
                weatherPercent,
                report.lostPackets(),
                report.repairedPackets(),
                report.unrepairedPackets());
    }
}
