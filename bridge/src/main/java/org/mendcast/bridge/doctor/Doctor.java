package org.mendcast.bridge.doctor;

import static org.mendcast.bridge.doctor.Finding.Subject.BRIDGE;
import static org.mendcast.bridge.doctor.Finding.Subject.GROUP;
import static org.mendcast.bridge.doctor.Finding.Subject.MEDIA_SERVERS;
import static org.mendcast.bridge.doctor.Finding.Subject.PORTS;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.mendcast.bridge.doctor.Finding.Verdict;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.StoredGroup;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.servers.MediaServers;
import org.mendcast.bridge.servers.ServerView;
import org.mendcast.bridge.settings.Setting;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.plugin.text.PlainText;

/** Examines one household, whether or not its bridge is running. */
public final class Doctor {
    private static final long LOW_SPACE_MEGABYTES = 50;

    private final Node node;
    private final DataDirectory folder;
    private final Settings settings;
    private final Tuners.Drivers drivers;
    private final List<Finding> findings = new ArrayList<>();

    private Doctor(Node node, Tuners.Drivers drivers) {
        this.node = node;
        this.folder = node.folder();
        this.settings = node.settings();
        this.drivers = drivers;
    }

    /**
     * Prints what it finds, and returns whether all is well.
     *
     * @param node has not claimed the folder; its settings count only if no bridge runs there
     */
    public static boolean report(Node node, Tuners.Drivers drivers, PrintWriter out) {
        List<Finding> findings = new Doctor(node, drivers).examine();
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
        return problems == 0;
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private List<Finding> examine() {
        Hatch.ask(folder).ifPresentOrElse(findings::addAll, this::examineStopped);
        examineFolder(folder.path());
        guarded(MEDIA_SERVERS, this::examineMediaServers);
        return findings.stream()
                .filter(finding -> !isSaidElsewhere(finding))
                .sorted(Comparator.comparing(Finding::subject))
                .toList();
    }

    /** The bridge's standing problems include those of its tuners and its group. */
    private boolean isSaidElsewhere(Finding finding) {
        return finding.subject() == BRIDGE
                && findings.stream()
                        .anyMatch(other -> other.subject() != BRIDGE
                                && other.verdict() == finding.verdict()
                                && finding.text().contains(other.text()));
    }

    private void examineStopped() {
        findings.add(Finding.problem(
                BRIDGE,
                "No Mendcast answers for " + folder.path()
                        + ". Start it with mendcast serve, or name another folder"
                        + " with --data-dir. For the Debian service,"
                        + " use sudo mendcast doctor and systemctl start mendcast."));
        findings.add(examinePort(
                "TCP", SettingTable.HTTP_PORT, at -> new ServerSocket(at.getPort(), 1, at.getAddress()).close()));
        findings.add(examinePort("UDP", SettingTable.PEER_PORT, at -> new DatagramSocket(at).close()));
        findings.addAll(TunerCheck.of(settings.get(SettingTable.TUNER), drivers));
        findings.addAll(LiveCheck.standingProblems(node));
        guarded(
                GROUP,
                () -> List.of(StoredGroup.name(folder)
                        .map(name ->
                                Finding.note(GROUP, "Links to \"" + name + "\" can be checked once the bridge runs."))
                        .orElse(LiveCheck.NO_GROUP)));
    }

    private Finding examinePort(String protocol, Setting<Integer> setting, Binder binder) {
        String port = protocol + " port " + settings.get(setting);
        try {
            binder.bindAndRelease(new InetSocketAddress(settings.get(SettingTable.BIND), settings.get(setting)));
            return Finding.ok(PORTS, port + " is free.");
        } catch (IOException refused) {
            return Finding.problem(
                    PORTS,
                    port + " cannot be opened (" + refused.getMessage() + "). Stop the program that has it, or change "
                            + setting.key() + " or bind.");
        }
    }

    private void examineFolder(Path path) {
        long freeMegabytes = path.toFile().getUsableSpace() / 1_000_000;
        if (!Files.isWritable(path)) {
            findings.add(Finding.problem(
                    BRIDGE,
                    "This user cannot write to " + path + ". Check its owner, and that the disk is not read-only."));
        } else if (freeMegabytes < LOW_SPACE_MEGABYTES) {
            findings.add(Finding.problem(
                    BRIDGE, "The disk of " + path + " has " + freeMegabytes + " MB free. Make room for the guide."));
        }
    }

    private List<Finding> examineMediaServers() {
        MediaServers servers = new MediaServers(folder, settings, () -> settings.get(SettingTable.HTTP_PORT));
        if (servers.servers().isEmpty()) {
            return List.of(Finding.note(
                    MEDIA_SERVERS,
                    "None is connected. For Jellyfin or Emby, use the page or mendcast register."
                            + " Plex needs no connecting."));
        }
        List<Finding> results = new ArrayList<>();
        for (ServerView known : servers.servers()) {
            try {
                ServerView server = servers.test(known.id());
                String name = server.kind() + " \"" + server.name() + "\" at " + server.url();
                results.add(Finding.ok(MEDIA_SERVERS, name + " has the tuner and the guide."));
                server.warnings().forEach(warning -> results.add(Finding.note(MEDIA_SERVERS, warning)));
            } catch (Refusal failure) {
                results.add(Finding.problem(MEDIA_SERVERS, failure));
            }
        }
        return results;
    }

    /** A damaged file is one more finding, and does not end the examination. */
    private void guarded(Finding.Subject subject, Supplier<List<Finding>> check) {
        try {
            findings.addAll(check.get());
        } catch (Refusal damaged) {
            findings.add(Finding.problem(subject, damaged));
        }
    }

    private interface Binder {
        void bindAndRelease(InetSocketAddress address) throws IOException;
    }
}
