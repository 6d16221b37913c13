package org.mendcast.bridge.doctor;

import static org.mendcast.bridge.doctor.Finding.Subject.BRIDGE;
import static org.mendcast.bridge.doctor.Finding.Subject.GROUP;
import static org.mendcast.bridge.doctor.Finding.Subject.PORTS;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.peer.GroupStatus;
import org.mendcast.bridge.peer.MemberView;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.bridge.settings.SettingTable;

/** What only the running bridge knows: the flags that it was given, its standing problems and its links. */
final class LiveCheck {
    static final Finding NO_GROUP = Finding.note(
            GROUP, "This household is in no group, so only a second aerial can mend. See mendcast invite --help.");

    private static final int MAX_MEMBERS_NAMED = 10;

    private LiveCheck() {}

    static List<Finding> of(Node node, Group group, Tuners.Drivers drivers, int httpPort) {
        List<Finding> findings = new ArrayList<>();
        findings.add(Finding.ok(
                BRIDGE,
                "Mendcast " + Version.NUMBER + " is running on " + node.folder().path() + "."));
        findings.add(Finding.ok(PORTS, "It answers on TCP port " + httpPort + "."));
        InetAddress bound = node.settings().get(SettingTable.BIND);
        if (bound.isLoopbackAddress()) {
            findings.add(Finding.note(PORTS, "Only this machine can reach it. For others, change the setting bind."));
        }
        findings.addAll(group(group.status(), group.members(), group.port()));
        findings.addAll(TunerCheck.of(node.settings().get(SettingTable.TUNER), drivers));
        findings.addAll(standingProblems(node));
        return findings;
    }

    static List<Finding> standingProblems(Node node) {
        return node.problems().all().stream()
                .map(problem -> Finding.problem(BRIDGE, problem))
                .toList();
    }

    private static List<Finding> group(GroupStatus status, List<MemberView> members, int peerPort) {
        return switch (status.state()) {
            case NONE -> List.of(NO_GROUP);
            case JOINING -> List.of(Finding.note(GROUP, status.summary()));
            case REFUSED, REMOVED -> List.of(Finding.problem(GROUP, status.summary()));
            case MEMBER -> membership(status, members, peerPort);
        };
    }

    private static List<Finding> membership(GroupStatus status, List<MemberView> members, int peerPort) {
        List<Finding> findings = new ArrayList<>();
        String group = "\"" + status.groupName() + "\" on UDP port " + peerPort;
        if (members.isEmpty()) {
            findings.add(
                    Finding.note(GROUP, "Nobody else has joined " + group + ". Send a code from mendcast invite."));
        } else if (status.linkedMembers() == 0) {
            findings.add(Finding.problem(
                    GROUP, "No member of " + group + " is linked. Check that they run, and any firewall in between."));
        } else {
            findings.add(Finding.ok(
                    GROUP, "Linked to " + status.linkedMembers() + " of " + members.size() + " in " + group + "."));
        }
        findings.add(status.open() ? Finding.ok(GROUP, status.summary()) : Finding.note(GROUP, status.summary()));
        members.stream()
                .filter(member -> !member.diagnosis().isBlank())
                .limit(MAX_MEMBERS_NAMED)
                .forEach(member -> findings.add(Finding.note(GROUP, member.name() + ": " + member.diagnosis())));
        return findings;
    }
}
