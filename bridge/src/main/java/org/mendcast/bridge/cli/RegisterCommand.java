package org.mendcast.bridge.cli;

import java.io.Console;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.servers.Credentials;
import org.mendcast.bridge.servers.MediaServers;
import org.mendcast.bridge.servers.ServerView;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "register",
        description = "Add the running bridge to Jellyfin or Emby as tuner and guide. Safe to repeat.",
        sortOptions = false,
        footer = {
            "",
            "Without a key or a user, it uses the stored sign-in, or Quick Connect.",
            "",
            "Examples:",
            "  mendcast register",
            "  mendcast register http://192.168.1.10:8096 --user admin",
            "  mendcast register --remove"
        })
final class RegisterCommand implements Callable<Integer> {
    private static final long POLL_MILLIS = 1000;

    @Parameters(
            arity = "0..1",
            paramLabel = "SERVER",
            description = "The server's address. Default: the one registered before, or found on the network.")
    private @Nullable String address;

    @ArgGroup
    private SignInChoice signIn = new SignInChoice();

    @Option(
            names = "--password",
            paramLabel = "TEXT",
            description = "The user's password. Default: MENDCAST_SERVER_PASSWORD, else it is asked for.")
    private @Nullable String password;

    @Option(
            names = "--bridge-url",
            paramLabel = "URL",
            description = "Mendcast's address as the server sees it. Default: worked out from the settings.")
    private String bridgeUrl = "";

    @ArgGroup
    private Action action = new Action();

    @Option(names = "--http-port", paramLabel = "N", description = "The port, if serve was given it as a flag.")
    private @Nullable String httpPort;

    @Option(names = "--discovery", paramLabel = "on|off", description = "Off: never search the network.")
    private @Nullable String discovery;

    @Mixin
    private DataDirOption dataDir = new DataDirOption();

    @Spec
    @SuppressWarnings("NullAway.Init") // set by picocli
    private CommandSpec spec;

    static final class SignInChoice {
        @Option(
                names = "--api-key",
                paramLabel = "KEY",
                description = "A key from the server's dashboard. Default: MENDCAST_SERVER_API_KEY.")
        @Nullable
        String apiKey;

        @Option(names = "--user", paramLabel = "NAME", description = "Sign in as this administrator.")
        @Nullable
        String user;

        @Option(names = "--quick-connect", description = "Sign in with a code that you enter in Jellyfin.")
        boolean quickConnect;
    }

    static final class Action {
        @Option(names = "--list", description = "Show the servers in which the bridge is registered.")
        boolean list;

        @Option(names = "--refresh", description = "Only make the server read lineup and guide again.")
        boolean refresh;

        @Option(names = "--remove", description = "Take the tuner and the guide out of the server.")
        boolean remove;

        @Option(names = "--forget", description = "Drop the stored sign-in of a server that is gone.")
        boolean forget;
    }

    @Override
    public Integer call() throws InterruptedException {
        Settings settings = settings();
        MediaServers servers = new MediaServers(dataDir.open(), settings, () -> settings.get(SettingTable.HTTP_PORT));
        if (action.list) {
            list(servers.servers());
        } else if (action.forget) {
            forget(servers);
        } else {
            ServerView server = servers.identify(address == null ? onlyServer(servers) : address);
            if (action.refresh) {
                servers.refresh(server.id());
                say(label(server) + " is reading the lineup and the guide.");
            } else if (action.remove) {
                remove(servers, server);
            } else {
                ServerView registered = register(servers, server);
                say("Registered in " + label(registered) + " as " + registered.bridgeUrl() + ".");
                registered.warnings().forEach(warning -> err().println("Warning: " + warning));
            }
        }
        return 0;
    }

    private ServerView register(MediaServers servers, ServerView server) throws InterruptedException {
        Optional<Credentials> credentials = credentials();
        if (credentials.isPresent()) {
            return servers.connect(server.url(), credentials.get(), bridgeUrl);
        }
        if (!signIn.quickConnect && isKnown(servers, server)) {
            return servers.reconnect(server.id(), server.url(), bridgeUrl);
        }
        MediaServers.QuickConnect pending = servers.startQuickConnect(server.url(), bridgeUrl);
        say("As an administrator of " + label(server) + ", open Settings > Quick Connect and enter " + pending.code());
        while (true) {
            Optional<ServerView> registered = servers.pollQuickConnect(pending.id());
            if (registered.isPresent()) {
                return registered.get();
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    private void remove(MediaServers servers, ServerView server) {
        Optional<Credentials> credentials = credentials();
        if (credentials.isEmpty()) {
            if (!isKnown(servers, server)) {
                throw new Refusal("No sign-in is stored for " + label(server) + ". Give --api-key or --user.");
            }
            servers.remove(server.id());
        } else if (!servers.remove(server.url(), credentials.get(), bridgeUrl)) {
            say(label(server) + " has no tuner or guide of this Mendcast.");
            return;
        }
        say("Removed from " + label(server) + ".");
    }

    private void forget(MediaServers servers) {
        List<ServerView> matching = servers.servers().stream()
                .filter(server -> address == null || server.url().equals(address.replaceFirst("/$", "")))
                .toList();
        if (matching.isEmpty() || (address == null && matching.size() > 1)) {
            throw new Refusal("Name the server as mendcast register --list shows it.");
        }
        for (ServerView server : matching) {
            servers.forget(server.id());
            say("Forgot " + label(server) + ".");
        }
    }

    private void list(List<ServerView> servers) {
        servers.forEach(server -> say(label(server) + " has Mendcast as " + server.bridgeUrl()));
        if (servers.isEmpty()) {
            say("Mendcast is registered in no server.");
        }
    }

    private static String onlyServer(MediaServers servers) {
        List<ServerView> candidates = servers.servers().isEmpty() ? servers.discover() : servers.servers();
        if (candidates.isEmpty()) {
            throw new Refusal("No media server was found. Name it: mendcast register http://192.168.1.10:8096");
        }
        if (candidates.size() > 1) {
            throw new Refusal("Name one of these servers: "
                    + candidates.stream().map(RegisterCommand::label).collect(Collectors.joining("; ")));
        }
        return candidates.get(0).url();
    }

    private Optional<Credentials> credentials() {
        if (signIn.user != null) {
            return Optional.of(Credentials.password(signIn.user, passwordOf(signIn.user)));
        }
        if (password != null) {
            throw new Refusal("--password needs --user.");
        }
        return Optional.ofNullable(signIn.apiKey)
                .or(() -> variable("MENDCAST_SERVER_API_KEY").filter(key -> !key.isBlank() && !signIn.quickConnect))
                .map(Credentials::apiKey);
    }

    @SuppressWarnings("SystemConsoleNull") // null without a terminal in JDK 17 to 21, and again from 25
    private String passwordOf(String user) {
        return Optional.ofNullable(password)
                .or(() -> variable("MENDCAST_SERVER_PASSWORD"))
                .orElseGet(() -> {
                    Console console = System.console();
                    char[] typed = console == null ? null : console.readPassword("Password of %s: ", user);
                    if (typed == null) {
                        throw new Refusal(
                                "There is no terminal to ask for the password. Set MENDCAST_SERVER_PASSWORD.");
                    }
                    return new String(typed);
                });
    }

    private Settings settings() {
        Map<String, String> flags = new HashMap<>();
        if (httpPort != null) {
            flags.put(SettingTable.HTTP_PORT.key(), httpPort);
        }
        if (discovery != null) {
            flags.put(SettingTable.DISCOVERY.key(), discovery);
        }
        return new Settings(dataDir.open(), flags, System.getenv());
    }

    private static Optional<String> variable(String name) {
        return Optional.ofNullable(System.getenv(name));
    }

    private static boolean isKnown(MediaServers servers, ServerView server) {
        return servers.servers().stream().anyMatch(known -> known.id().equals(server.id()));
    }

    private static String label(ServerView server) {
        return server.kind() + " \"" + server.name() + "\" at " + server.url();
    }

    private void say(String line) {
        spec.commandLine().getOut().println(line);
    }

    private PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
