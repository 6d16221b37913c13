package org.mendcast.bridge.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.mendcast.bridge.app.TunerUrls;
import org.mendcast.bridge.doctor.Doctor;
import org.mendcast.bridge.doctor.Finding;
import org.mendcast.bridge.doctor.Finding.Verdict;
import org.mendcast.bridge.log.LogSetup;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.plugin.text.PlainText;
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
        List<Finding> findings = Doctor.examine(unclaimed, new TunerUrls(unclaimed));
        PrintWriter out = command.commandLine().getOut();
        Finding.Subject heading = null;
        for (Finding finding : findings) {
            if (finding.subject() != heading) {
                heading = finding.subject();
                out.println(heading.name().charAt(0) + lowerCase(heading).substring(1));
            }
            String verdict = finding.verdict() == Verdict.PROBLEM ? "PROBLEM" : lowerCase(finding.verdict());
            out.printf("  %-8s%s%n", verdict, PlainText.line(finding.text()));
        }
        long problems = findings.stream()
                .filter(finding -> finding.verdict() == Verdict.PROBLEM)
                .count();
        out.printf("%n%s%n", problems == 0 ? "No problem found." : "Problems: " + problems + ".");
        out.flush();
        return problems == 0 ? 0 : 1;
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
