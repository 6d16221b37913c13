package org.mendcast.bridge.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingType;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "invite",
        description = "Print an invitation to this household's group, making the group if there is none.",
        footer = {
            "",
            "It works before and while the bridge runs. Whoever has the code can join, so",
            "send it privately. The guest starts with: mendcast serve --join CODE",
            "",
            "Examples:",
            "  mendcast invite --address tv.example.org:5005",
            "  mendcast invite --address 203.0.113.7 --expires 2d --uses 1"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class InviteCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private DataDirOption dataDir;

    @Option(
            names = "--address",
            paramLabel = "HOST:PORT",
            defaultValue = "",
            description = "Where guests reach this household's peer port. Default: the setting public-address.")
    private String address;

    @Option(
            names = "--expires",
            paramLabel = "TIME",
            defaultValue = "7d",
            description = "How long the code can be used. Default: 7d.")
    private String expires;

    @Option(names = "--uses", paramLabel = "N", description = "How many households can use it. Default: any number.")
    private @Nullable Integer uses;

    @Option(names = "--no-further-invites", description = "Those who join with it cannot invite others.")
    private boolean noFurtherInvites;

    @Override
    public Integer call() {
        if (uses != null && uses < 1) {
            throw new Refusal("--uses must be at least 1. Leave it out for no limit.");
        }
        var request = new Invitations.Request(address, validity(), uses == null ? 0 : uses, !noFurtherInvites);
        PrintWriter out = command.commandLine().getOut();
        out.println(Invitations.make(dataDir.open(), dataDir.settings(), request));
        out.flush();
        return 0;
    }

    private Duration validity() {
        try {
            return SettingType.parseTime(expires);
        } catch (IllegalArgumentException wrong) {
            throw new Refusal("--expires needs a time with its unit, such as 30min, 12h or 7d.", wrong);
        }
    }
}
