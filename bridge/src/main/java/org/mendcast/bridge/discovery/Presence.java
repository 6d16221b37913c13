package org.mendcast.bridge.discovery;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.http.WebServer;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.hdhomerun.wire.Frame;
import org.mendcast.plugin.face.TunerIdentity;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xnio.IoUtils;

/**
 * Lets media servers find the bridge, by SSDP and the way they find an HDHomeRun.
 *
 * <p>Jellyfin ignores what an answer on port 65001 says, and asks its sender on port 80. If that fails it drops the
 * answers of real tuners too, and it rewrites a saved tuner's URL to port 80 whenever it finds it. So we answer there
 * only while port 80 is ours. None of this is needed to watch TV, and no failure here stops the bridge.
 */
public final class Presence implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Presence.class);
    private static final int PORT_80 = 80;

    private final Node node;
    private final Predicate<InetAddress> allowed;
    private final InetAddress bound;
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();

    /** Does nothing if discovery is off. */
    public Presence(Node node, Routes routes, int httpPort, Supplier<TunerIdentity> identity) {
        this.node = node;
        this.allowed = routes.requests()::allows;
        this.bound = node.settings().get(SettingTable.BIND);
        if (!node.settings().get(SettingTable.DISCOVERY)) {
            return;
        }
        startSsdp(new SsdpMessages(identity, httpPort));
        if (httpPort == PORT_80 || alsoServePort80(routes)) {
            startHdHomeRun(new HdHomeRunAnswers(identity, PORT_80));
        }
    }

    private boolean alsoServePort80(Routes routes) {
        if (!node.settings().get(SettingTable.PORT_80)) {
            return false;
        }
        try {
            parts.push(new WebServer(bound, PORT_80, routes, node.overflows()));
            LOG.info("Also serving port 80, so that media servers find Mendcast. --port-80 off leaves it to others.");
            return true;
        } catch (Refusal taken) {
            LOG.info("Port 80 is taken or not permitted, so give media servers Mendcast's address by hand.");
            return false;
        }
    }

    private void startHdHomeRun(HdHomeRunAnswers answers) {
        try {
            listen(Frame.PORT).start(answers);
        } catch (IOException e) {
            LOG.info("Not answering HDHomeRun discovery on UDP port {}: {}", Frame.PORT, e.getMessage());
        }
    }

    private void startSsdp(SsdpMessages messages) {
        try {
            Responder responder = listen(SsdpMessages.PORT);
            responder.start(messages);
            parts.push(new SsdpAnnouncer(
                    responder.ear(),
                    messages,
                    own -> (bound.isAnyLocalAddress() || bound.equals(own)) && allowed.test(own)));
        } catch (IOException e) {
            LOG.info("Not answering SSDP on UDP port {}: {}", SsdpMessages.PORT, e.getMessage());
        }
    }

    private Responder listen(int port) throws IOException {
        Responder responder = new Responder(
                new InetSocketAddress(bound, port), allowed, node.overflows().counter("discovery_questions"));
        parts.push(responder);
        return responder;
    }

    @Override
    public void close() {
        while (!parts.isEmpty()) {
            IoUtils.safeClose(parts.pop());
        }
    }
}
