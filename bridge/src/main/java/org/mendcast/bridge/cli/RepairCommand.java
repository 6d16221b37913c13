package org.mendcast.bridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.mendcast.bridge.recording.FileRepair;
import org.mendcast.bridge.recording.Summary;
import org.mendcast.bridge.store.Json;
import org.mendcast.engine.recording.MergeReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "repair",
        description = "Merge recordings of one broadcast into one that has every packet that any of them has.",
        footer = {
            "",
            "The recordings may start and end at different points. Every PID of the first",
            "is kept, and no recording is changed.",
            "",
            "Examples:",
            "  mendcast repair mine.ts neighbour.ts --output mended.ts",
            "  mendcast repair a.ts b.ts c.ts --output mended.ts --json"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RepairCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(arity = "1..*", paramLabel = "RECORDING", description = "Two or more transport streams, yours first.")
    private List<Path> recordings;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FILE",
            description = "The file to write. It appears, or is replaced, only when it is complete.")
    private Path output;

    @Option(names = "--json", description = "Print the summary as JSON.")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        run(
                recordings,
                output,
                json,
                command.commandLine().getOut(),
                command.commandLine().getErr());
        return 0;
    }

    static void run(List<Path> recordings, Path output, boolean json, PrintWriter out, PrintWriter err)
            throws IOException {
        boolean onTerminal = Ansi.AUTO.enabled();
        MergeReport report;
        try {
            report = FileRepair.run(recordings, output, percent -> {
                if (onTerminal) {
                    err.append("\rMerging: " + percent + "%").flush();
                }
            });
        } finally {
            err.append(onTerminal ? "\r\033[K" : "").flush();
        }
        out.print(json ? Json.MAPPER.writeValueAsString(report) + System.lineSeparator() : Summary.of(report));
        out.flush();
    }
}
