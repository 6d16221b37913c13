package org.mendcast.bridge.cli;

import java.io.IOException;
import java.nio.file.FileSystemException;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.engine.tuner.TunerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The {@code mendcast} command. It exits with 0 on success, 1 if the work failed, and 2 if the command is wrong. */
@Command(
        name = "mendcast",
        description = "Repairs TV reception with a second aerial or other households, and serves it as a tuner.",
        versionProvider = Main.Release.class,
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            DemoCommand.class,
            ServeCommand.class,
            InviteCommand.class,
            RepairCommand.class,
            ResetPasswordCommand.class,
            SimulateCommand.class,
            RegisterCommand.class,
            DoctorCommand.class,
            CompletionCommand.class,
        },
        footer = {
            "",
            "Examples:",
            "  mendcast demo                                    see it work, no hardware",
            "  mendcast serve --tuner hdhomerun://192.168.1.30  run the bridge",
            "  mendcast repair a.ts b.ts --output mended.ts     merge two recordings",
            "  mendcast serve --help                            the flags of one command"
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = CommandLine.ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(commandLine().execute(arguments));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Main())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpLongOptionsMaxWidth(30)
                .setParameterExceptionHandler(Main::onWrongCommand)
                .setExecutionExceptionHandler(Main::onFailure);
    }

    private static int onWrongCommand(ParameterException wrong, String[] arguments) {
        CommandLine command = wrong.getCommandLine();
        if (arguments.length == 0) {
            command.usage(command.getErr());
            return CommandLine.ExitCode.USAGE;
        }
        String message = String.valueOf(wrong.getMessage()).replaceFirst("\\.?$", ".");
        complain(command, message + " See " + command.getCommandSpec().qualifiedName() + " --help.");
        return CommandLine.ExitCode.USAGE;
    }

    /** A refusal is one line. Anything else is a bug, and keeps its stack trace for the report. */
    private static int onFailure(Exception failure, CommandLine command, CommandLine.ParseResult parsed)
            throws Exception {
        if (!(failure instanceof Refusal || failure instanceof TunerException || failure instanceof IOException)) {
            throw failure;
        }
        complain(
                command,
                failure instanceof FileSystemException file
                        ? "Cannot use " + file.getFile() + ": " + AtomicFiles.explain(file)
                        : String.valueOf(failure.getMessage()));
        return CommandLine.ExitCode.SOFTWARE;
    }

    private static void complain(CommandLine command, String message) {
        command.getErr().println("mendcast: " + message.replaceAll("\\p{Cntrl}+", " "));
        command.getErr().flush();
    }

    static final class Release implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"mendcast " + Version.NUMBER};
        }
    }
}
