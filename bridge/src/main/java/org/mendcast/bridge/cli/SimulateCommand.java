package org.mendcast.bridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.sim.Options;
import org.mendcast.engine.sim.Studies;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast simulate}. */
@Command(
        name = "simulate",
        description = "Run many households on virtual time, and print how their viewers fared.",
        modelTransformer = SimulateCommand.Flags.class,
        sortOptions = false,
        footer = {
            "",
            "Columns:",
            "  lost       packets that did not reach the household's aerial intact",
            "  limit      those that reached no aerial; no repair can do better",
            "  missing    packets that the viewer did not get intact and in order",
            "  residual   missing less limit, as a share of all packets",
            "  wrong      packets that the viewer got and that were never broadcast",
            "  misplaced  packets that the viewer got twice or out of order",
            "  up, down   Internet bytes a second for each household, with headers",
            "  p50, p99   delay from tuner to viewer",
            "",
            "Examples:",
            "  mendcast simulate",
            "  mendcast simulate --households 3 --loss 5%% --internet-loss 10%%",
            "  mendcast simulate loss --loss 1%%,30%% --max-delay 500ms,2s --plot loss.svg",
            "  mendcast simulate churn --households 40 --stay 20s --seed 7 --csv"
        })
final class SimulateCommand implements Callable<Integer> {
    @Parameters(
            arity = "0..1",
            paramLabel = "SCENARIO",
            completionCandidates = Names.class,
            description =
                    "One of those above. Each has its own defaults, and takes lists, as 1%%,10%%, for what it varies.")
    String scenario = new Names().iterator().next();

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same figures. Default: 1.")
    long seed = 1;

    @Option(names = "--csv", description = "Print CSV instead of a table; notes go to standard error.")
    boolean csv;

    @Option(names = "--plot", paramLabel = "FILE", description = "Also draw the figures, as SVG.")
    @Nullable
    Path plot;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli injects it
    CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        String name = scenario.toLowerCase(Locale.ROOT);
        if (!Studies.descriptions().containsKey(name)) {
            throw wrong("There is no scenario " + scenario + ". Use " + String.join(", ", new Names()));
        }
        Options options = options();
        Path folder = plot == null ? null : plot.toAbsolutePath().getParent();
        if (plot != null && (folder == null || !Files.isDirectory(folder) || Files.isDirectory(plot))) {
            throw new Refusal("Cannot write a plot to " + plot + ". Name a file in a folder that exists.");
        }
        Studies.Report report = run(name, options);
        PrintWriter out = spec.commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        out.print(csv ? report.csv() : report.text());
        out.flush();
        if (csv) {
            report.notes().forEach(err::println);
        }
        options.unread()
                .forEach(key -> err.println(
                        "mendcast: " + SimulationFlag.name(key) + " has no effect on the " + name + " scenario."));
        err.flush();
        if (plot != null) {
            String svg =
                    report.svg().orElseThrow(() -> new Refusal("The " + name + " scenario has no plot. Try loss."));
            Files.writeString(plot, svg, StandardCharsets.UTF_8);
        }
        return 0;
    }

    private Options options() {
        Options options = new Options(seed, ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime);
        for (SimulationFlag flag : SimulationFlag.ALL) {
            String text = spec.findOption(flag.name()).getValue();
            if (text != null) {
                try {
                    options.set(flag.key(), flag.parse(text));
                } catch (IllegalArgumentException unreadable) {
                    throw wrong(flag.name() + " cannot be '" + text + "'. " + unreadable.getMessage());
                }
            }
        }
        return options;
    }

    private Studies.Report run(String name, Options options) {
        try {
            return Studies.run(name, options);
        } catch (Options.Unsuitable unsuitable) {
            throw wrong("The " + name + " scenario takes " + unsuitable.getMessage() + " for "
                    + SimulationFlag.name(unsuitable.key()));
        } catch (OutOfMemoryError tooLarge) {
            throw new Refusal("The simulation does not fit in memory. Use fewer --households or a lower --bitrate.");
        }
    }

    private ParameterException wrong(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Studies.descriptions().keySet().iterator();
        }
    }

    /** Adds the list of scenarios and the flags that they share. */
    static final class Flags implements IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            StringBuilder scenarios = new StringBuilder("%nScenarios, of which the first is the default:%n");
            Studies.descriptions()
                    .forEach((name, about) -> scenarios.append(String.format("  %-10s %s%%n", name, about)));
            command.usageMessage().parameterListHeading(scenarios + "%n");
            for (SimulationFlag flag : SimulationFlag.ALL) {
                command.addOption(OptionSpec.builder(flag.name())
                        .paramLabel(flag.label())
                        .type(String.class)
                        .description(flag.help())
                        .build());
            }
            return command;
        }
    }
}
