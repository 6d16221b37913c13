package org.mendcast.bridge.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.IntConsumer;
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
            "  mendcast repair a.ts b.ts c.ts --output mended.ts --json",
            "  mendcast repair mine.ts --conceal --output playable.ts"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RepairCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(
            arity = "1..*",
            paramLabel = "RECORDING",
            description = "Two or more transport streams, yours first. With --conceal one is enough.")
    private List<Path> recordings;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FILE",
            description = "The file to write. It appears, or is replaced, only when it is complete.")
    private Path output;

    @Option(names = "--json", description = "Print the summary as JSON.")
    private boolean json;

    @Option(names = "--conceal", description = "Put silence and a held picture in the place of what stays lost.")
    private boolean conceal;

    private record Concealed(Duration picture, Duration sound) {}

    @Override
    public Integer call() throws IOException {
        run(
                recordings,
                output,
                json,
                conceal,
                command.commandLine().getOut(),
                command.commandLine().getErr());
        return 0;
    }

    static void run(List<Path> recordings, Path output, boolean json, boolean conceal, PrintWriter out, PrintWriter err)
            throws IOException {
        boolean onTerminal = Ansi.AUTO.enabled();
        IntConsumer progress = percent -> {
            if (onTerminal) {
                err.append("\rRepairing: " + percent + "%").flush();
            }
        };
        List<Concealed> concealed = new ArrayList<>();
        MergeReport report;
        try {
            report = conceal
                    ? FileRepair.runAndConceal(
                            recordings,
                            output,
                            progress,
                            (picture, sound) -> concealed.add(new Concealed(picture, sound)))
                    : FileRepair.run(recordings, output, progress);
        } finally {
            err.append(onTerminal ? "\r\033[K" : "").flush();
        }
        if (json) {
            ObjectNode document = Json.MAPPER.valueToTree(report);
            concealed.forEach(time -> document.put(
                            "concealedPictureMillis", time.picture().toMillis())
                    .put("concealedSoundMillis", time.sound().toMillis()));
            out.println(Json.MAPPER.writeValueAsString(document));
        } else {
            out.print(Summary.of(report));
            concealed.forEach(time -> out.printf(
                    Locale.ROOT,
                    "%nConcealed: %.2f s of picture and %.2f s of sound.%n",
                    time.picture().toMillis() / 1e3,
                    time.sound().toMillis() / 1e3));
        }
        out.flush();
    }
}
