package org.mendcast.bridge.cli;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.mendcast.bridge.app.TunerUrls;
import org.mendcast.bridge.doctor.Doctor;
import org.mendcast.bridge.log.LogSetup;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "doctor",
        description = "Check tuners, ports, media servers and the group, and say what to do.",
        modelTransformer = SettingFlags.class,
        footer = {
            "",
            "It asks the running bridge, and disturbs no stream. If none runs, it checks what",
            "serve would find with the same flags. It exits with 1 if there is a problem.",
            "",
            "Examples:",
            "  mendcast doctor",
            "  sudo mendcast doctor    for the service of the Debian package"
        })
final class DoctorCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private DataDirOption dataDir;

    @Override
    public Integer call() {
        LogSetup.keepToWarnings();
        DataDirectory folder = dataDir.open();
        Settings settings = new Settings(folder, SettingFlags.given(command), System.getenv());
        Node unclaimed = new Node(folder, settings, new EngineLoop(System::nanoTime));
        PrintWriter out = command.commandLine().getOut();
        return Doctor.report(unclaimed, new TunerUrls(unclaimed), out) ? 0 : 1;
    }
}
