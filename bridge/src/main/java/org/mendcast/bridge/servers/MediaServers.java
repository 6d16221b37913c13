package org.mendcast.bridge.servers;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.servers.ServerList.Entry;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.plugin.server.BridgeEntry;
import org.mendcast.plugin.server.LiveTv;
import org.mendcast.plugin.server.Registration;
import org.mendcast.plugin.server.ServerClient;
import org.mendcast.plugin.server.ServerException;
import org.mendcast.plugin.server.ServerFinder;
import org.mendcast.plugin.server.ServerInfo;
import org.mendcast.plugin.server.SignIn;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registration in Jellyfin and Emby, for the page and the command line. Any thread may call. All but {@link #servers}
 * and {@link #forget} wait for the network, and every failure is a {@link Refusal}. A {@code bridgeUrl} is the bridge's
 * address as the server sees it; if it is empty, the one used before or the one that faces the server is taken.
 */
public final class MediaServers {
    private static final Logger LOG = LoggerFactory.getLogger(MediaServers.class);
    private static final Duration DISCOVERY_TIME = Duration.ofMillis(1500);
    private static final Duration STARTUP_PATIENCE = Duration.ofSeconds(30);
    /** Starting one more ends the oldest. */
    private static final int MAX_QUICK_CONNECTS = 8;

    /** Show {@code code}, and poll with {@code id}. */
    public record QuickConnect(String id, String code) {}

    private record Pending(ServerInfo server, String bridgeUrl, SignIn.QuickConnect request) {}

    private interface Call<T> {
        T run() throws ServerException;
    }

    private final ServerList list;
    private final Settings settings;
    private final OwnAddress ownAddress;
    private final Map<String, String> lastErrors = new ConcurrentHashMap<>();
    private final Map<String, Pending> quickConnects = new LinkedHashMap<>();
    /** Two registrations at once would both find no tuner, and both add one. */
    private final Object changing = new Object();

    private @Nullable ServerClient client;

    public MediaServers(DataDirectory folder, Settings settings, IntSupplier httpPort) {
        this.list = new ServerList(folder);
        this.settings = settings;
        this.ownAddress = new OwnAddress(settings, httpPort);
    }

    /** The servers that answer on the local networks; none while discovery is off. */
    public List<ServerView> discover() {
        if (!settings.get(SettingTable.DISCOVERY)) {
            return List.of();
        }
        try {
            return ServerFinder.find(ServerFinder.localNetworks(), DISCOVERY_TIME).stream()
                    .map(server -> view(server, "", List.of()))
                    .toList();
        } catch (IOException failure) {
            throw new Refusal("Cannot search the network for media servers. Give the server's address.", failure);
        }
    }

    public List<ServerView> servers() {
        return list.all().stream().map(this::view).toList();
    }

    /** What is at an address, registered or not. */
    public ServerView identify(String url) {
        return view(refusing(() -> client().identify(url)), "", List.of());
    }

    /** Signs in, and adds the tuner and the guide or brings them up to date. */
    public ServerView connect(String url, Credentials credentials, String bridgeUrl) {
        return refusing(() -> {
            ServerInfo server = client().identify(url);
            BridgeEntry bridge = entryFor(server, bridgeUrl);
            return registerAnew(server, signIn(server, credentials), bridge);
        });
    }

    /** Registers again in a known server with the stored sign-in. {@code url} is where that server is now. */
    public ServerView reconnect(String id, String url, String bridgeUrl) {
        Entry known = known(id);
        return noting(id, () -> {
            ServerInfo server = identifyAgain(known, url);
            return register(server, known.session(), entryFor(server, bridgeUrl));
        });
    }

    public QuickConnect startQuickConnect(String url, String bridgeUrl) {
        return refusing(() -> {
            ServerInfo server = client().identify(url);
            String clientId = newClientId();
            Pending pending = new Pending(
                    server,
                    OwnAddress.checked(bridgeUrl, ""),
                    client().signIn(server, clientId).startQuickConnect());
            synchronized (quickConnects) {
                quickConnects.put(clientId, pending);
                if (quickConnects.size() > MAX_QUICK_CONNECTS) {
                    quickConnects.remove(quickConnects.keySet().iterator().next());
                }
            }
            return new QuickConnect(clientId, pending.request().code());
        });
    }

    /** Empty until the code is approved; then it registers, and the id is spent. */
    public Optional<ServerView> pollQuickConnect(String id) {
        Pending pending;
        synchronized (quickConnects) {
            pending = quickConnects.get(id);
        }
        if (pending == null) {
            throw new Refusal("This Quick Connect is over. Start again.");
        }
        return refusing(() -> {
            synchronized (changing) {
                Optional<String> token = client().signIn(pending.server(), id).poll(pending.request());
                if (token.isEmpty()) {
                    return Optional.empty();
                }
                synchronized (quickConnects) {
                    quickConnects.remove(id);
                }
                BridgeEntry bridge = entryFor(pending.server(), pending.bridgeUrl());
                return Optional.of(registerAnew(pending.server(), new Session(id, token.get(), false), bridge));
            }
        });
    }

    /** Checks that the server answers, accepts the sign-in and still has the tuner and the guide. */
    public ServerView test(String id) {
        return noting(id, () -> {
            synchronized (changing) {
                Entry known = known(id);
                ServerInfo server = identifyAgain(known, known.server().url());
                Registration found = liveTv(server, known.session())
                        .check(known.registration().entry());
                return store(new Entry(server, known.session(), found));
            }
        });
    }

    /** Makes the server read lineup and guide now. */
    public void refresh(String id) {
        Entry known = known(id);
        noting(id, () -> {
            liveTv(identifyAgain(known, known.server().url()), known.session()).refreshGuide();
            return known;
        });
    }

    /** Takes the tuner and the guide out of the server, and forgets it. */
    public void remove(String id) {
        Entry known = known(id);
        noting(
                id,
                () -> unregister(
                        identifyAgain(known, known.server().url()),
                        known.session(),
                        known.registration().entry()));
    }

    /** Removes with a fresh sign-in, also what was added by hand. Tells whether the server had anything of ours. */
    public boolean remove(String url, Credentials credentials, String bridgeUrl) {
        return refusing(() -> {
            ServerInfo server = client().identify(url);
            BridgeEntry bridge = entryFor(server, bridgeUrl);
            return unregister(server, signIn(server, credentials), bridge);
        });
    }

    /** Drops a server and its token without calling it, for one that is gone. */
    public void forget(String id) {
        list.remove(id);
        lastErrors.remove(id);
    }

    private ServerView registerAnew(ServerInfo server, Session session, BridgeEntry bridge) throws ServerException {
        Optional<Entry> former = list.find(server.id());
        try {
            ServerView registered = register(server, session, bridge);
            former.ifPresent(entry -> signOut(server, entry.session()));
            return registered;
        } catch (ServerException failure) {
            signOut(server, session);
            throw failure;
        }
    }

    private ServerView register(ServerInfo server, Session session, BridgeEntry bridge) throws ServerException {
        synchronized (changing) {
            list.requireRoomFor(server.id());
            return store(new Entry(server, session, liveTv(server, session).register(bridge)));
        }
    }

    private boolean unregister(ServerInfo server, Session session, BridgeEntry bridge) throws ServerException {
        synchronized (changing) {
            boolean found = liveTv(server, session).unregister(bridge);
            signOut(server, session);
            forget(server.id());
            return found;
        }
    }

    private ServerView store(Entry entry) {
        list.put(entry);
        lastErrors.remove(entry.server().id());
        return view(entry);
    }

    private BridgeEntry entryFor(ServerInfo server, String givenUrl) throws ServerException {
        BridgeEntry former = list.find(server.id())
                .map(entry -> entry.registration().entry())
                .orElse(new BridgeEntry("", "", "", ""));
        String url = OwnAddress.checked(givenUrl, "");
        if (url.isEmpty()) {
            url = usualUrl(server, former);
        }
        String deviceId = client().deviceIdAt(url).orElse(former.deviceId());
        return new BridgeEntry(url, deviceId, former.tunerId(), former.guideId());
    }

    /** An address that was given once is kept, unless it is a bare IP address that the bridge has since left. */
    private String usualUrl(ServerInfo server, BridgeEntry former) throws ServerException {
        boolean advertised = !settings.get(SettingTable.ADVERTISED_ADDRESS).isEmpty();
        boolean literal = former.url().matches("http://([\\d.]+|\\[.*]):\\d+");
        boolean keep = !advertised
                && !former.url().isEmpty()
                && (!literal || client().deviceIdAt(former.url()).isPresent());
        return keep ? former.url() : ownAddress.seenFrom(server.url());
    }

    private Session signIn(ServerInfo server, Credentials credentials) throws ServerException {
        String clientId = newClientId();
        String token = credentials.isApiKey()
                ? credentials.secret
                : client().signIn(server, clientId).withPassword(credentials.user, credentials.secret);
        return new Session(clientId, token, credentials.isApiKey());
    }

    private void signOut(ServerInfo server, Session session) {
        try {
            if (!session.apiKey()) {
                liveTv(server, session).signOut();
            }
        } catch (ServerException alreadyOver) {
            LOG.debug("Cannot sign out: {}", alreadyOver.getMessage());
        }
    }

    /** The token goes only to the server that gave it, whoever has the address now. */
    private ServerInfo identifyAgain(Entry known, String url) throws ServerException {
        ServerInfo server = client().identify(url);
        if (!server.id().equals(known.server().id())) {
            throw new Refusal("Another server now answers at " + server.url() + ". Forget the old one and connect.");
        }
        return server;
    }

    private LiveTv liveTv(ServerInfo server, Session session) throws ServerException {
        return client().liveTv(server, session.clientId(), session.token());
    }

    private Entry known(String id) {
        return list.find(id).orElseThrow(() -> new Refusal("Mendcast is not registered in that server."));
    }

    private synchronized ServerClient client() {
        if (client == null) {
            client = new ServerClient(Version.NUMBER, STARTUP_PATIENCE);
        }
        return client;
    }

    private <T> T noting(String id, Call<T> call) {
        try {
            lastErrors.remove(id);
            return refusing(call);
        } catch (Refusal failure) {
            list.find(id).ifPresent(entry -> lastErrors.put(id, failure.getMessage()));
            throw failure;
        }
    }

    private static <T> T refusing(Call<T> call) {
        try {
            return call.run();
        } catch (ServerException failure) {
            throw new Refusal(failure.getMessage(), failure);
        }
    }

    private static String newClientId() {
        return "mendcast-" + UUID.randomUUID();
    }

    private ServerView view(Entry entry) {
        return view(
                entry.server(),
                entry.registration().entry().url(),
                entry.registration().warnings());
    }

    private ServerView view(ServerInfo server, String bridgeUrl, List<String> warnings) {
        return new ServerView(
                server.id(),
                server.kind().productName(),
                server.name(),
                server.url(),
                server.version(),
                bridgeUrl,
                warnings,
                lastErrors.getOrDefault(server.id(), ""));
    }
}
