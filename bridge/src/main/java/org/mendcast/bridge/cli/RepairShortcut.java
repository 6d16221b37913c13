package org.mendcast.bridge.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.problem.Refusal;
import picocli.CommandLine;

/**
 * Where the launcher starts {@code repair}. Setting picocli up takes as long as merging some hundred megabytes, so a
 * command in its plainest form is read here. Any other goes to {@link Main}, which has the help and the complaints.
 */
final class RepairShortcut {
    record Plain(List<Path> recordings, Path output, boolean json) {}

    private RepairShortcut() {}

    public static void main(String[] arguments) throws Exception {
        Plain plain = read(arguments);
        if (plain == null) {
            Main.main(arguments);
            return;
        }
        try {
            PrintWriter out = new PrintWriter(System.out, true, Charset.defaultCharset());
            PrintWriter err = new PrintWriter(System.err, true, Charset.defaultCharset());
            RepairCommand.run(plain.recordings(), plain.output(), plain.json(), false, out, err);
        } catch (Refusal | IOException failure) {
            CommandLine command = Main.commandLine();
            System.exit(command.getExecutionExceptionHandler().handleExecutionException(failure, command, null));
        }
    }

    /** Returns null unless the command is complete, and has each option once and apart from its value. */
    static @Nullable Plain read(String... arguments) {
        if (arguments.length == 0 || !arguments[0].equals("repair")) {
            return null;
        }
        List<Path> recordings = new ArrayList<>();
        Path output = null;
        boolean json = false;
        try {
            for (int n = 1; n < arguments.length; n++) {
                String word = arguments[n];
                if (isName(arguments, n)) {
                    recordings.add(Path.of(word));
                } else if ((word.equals("-o") || word.equals("--output"))
                        && output == null
                        && isName(arguments, n + 1)) {
                    output = Path.of(arguments[++n]);
                } else if (word.equals("--json") && !json) {
                    json = true;
                } else {
                    return null;
                }
            }
        } catch (InvalidPathException e) {
            return null;
        }
        return recordings.isEmpty() || output == null ? null : new Plain(recordings, output, json);
    }

    private static boolean isName(String[] arguments, int index) {
        return index < arguments.length && !arguments[index].startsWith("-");
    }
}
