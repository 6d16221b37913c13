package org.mendcast.bridge.cli;

import java.nio.file.Files;
import org.mendcast.bridge.login.Logins;
import org.mendcast.bridge.problem.Refusal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "reset-password",
        description = "Forget the page's password, and print a one-time code with which to choose another.",
        footer = {
            "",
            "It works while the bridge runs, and signs every browser out. API tokens stay valid.",
            "",
            "Examples:",
            "  mendcast reset-password",
            "  sudo mendcast reset-password    for the service of the Debian package"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ResetPasswordCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Mixin
    private DataDirOption dataDir;

    @Override
    public void run() {
        if (!Files.isDirectory(dataDir.path())) {
            throw new Refusal(
                    "There is no data folder at " + dataDir.path() + ". Give the --data-dir that serve uses.");
        }
        String code = Logins.resetPassword(dataDir.open());
        command.commandLine()
                .getErr()
                .println("The password in " + dataDir.path() + " is forgotten. Open the page and enter this code:");
        command.commandLine().getOut().println(code);
    }
}
