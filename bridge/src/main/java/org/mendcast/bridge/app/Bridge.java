package org.mendcast.bridge.app;

import java.security.SecureRandom;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.api.Demo;
import org.mendcast.bridge.api.Parts;
import org.mendcast.bridge.api.WebInterface;
import org.mendcast.bridge.discovery.HdHomeRuns;
import org.mendcast.bridge.discovery.Presence;
import org.mendcast.bridge.discovery.TunerFinder;
import org.mendcast.bridge.doctor.Hatch;
import org.mendcast.bridge.dvb.DvbAdapters;
import org.mendcast.bridge.face.TunerRoutes;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.history.History;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.http.Routes;
import org.mendcast.bridge.http.WebServer;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.login.Logins;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.servers.GuideRefresher;
import org.mendcast.bridge.servers.MediaServers;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.hub.HubLayer;
import org.mendcast.engine.link.Lane;
import org.mendcast.hdhomerun.wire.DeviceId;

/** One household's running bridge. This is the only class that knows every part. */
public final class Bridge implements AutoCloseable {
    private final Parts parts;
    private final WebServer server;

    private Bridge(Node node, @Nullable Demo demo) {
        Settings settings = node.settings();
        Routes routes = new Routes(new Requests(settings));
        Lineup lineup =
                new Lineup(node.folder(), node.problems(), node.overflows(), () -> DeviceId.random(new SecureRandom()));
        HdHomeRuns hdHomeRuns = new HdHomeRuns(node);
        DvbAdapters adapters = new DvbAdapters(node);
        TunerFinder tunerFinder = new TunerFinder(hdHomeRuns, adapters, lineup::deviceId);
        Group group = new Group(node);
        TunerUrls drivers = new TunerUrls(hdHomeRuns, adapters);
        HubLayer hubLayer = new HubLayer(group.links());
        Television television = node.closeLater(new Television(node, lineup, hubLayer, drivers));
        Hubs.connect(node, group.links(), hubLayer, television.household());
        group.links().listen(Lane.FRAMES, television.frameRepair());
        node.engine().every(ReceptionFeed.INTERVAL, new ReceptionFeed(television, group, settings));
        node.closeLater(group).start();
        TunerRoutes face = new TunerRoutes(television, settings);
        Guide guide = node.closeLater(new Guide(node, television.pool(), lineup, Clock.systemUTC()));
        guide.start(routes);
        face.addTo(routes, guide::logoUrls);
        MediaServers mediaServers = new MediaServers(node.folder(), settings, this::httpPort);
        new GuideRefresher(mediaServers, lineup::listed, guide::revision).start(node.engine());

        Logins logins = new Logins(node.folder());
        History history = node.closeLater(new History(node, television));
        parts = new Parts(node, logins, television, tunerFinder, history, guide, mediaServers, group, demo);
        routes.fallback(node.closeLater(new WebInterface(parts)));
        server = node.closeLater(new WebServer(
                settings.get(SettingTable.BIND), settings.get(SettingTable.HTTP_PORT), routes, node.overflows()));
        node.closeLater(new Presence(node, routes, server.port(), face::identity));
        node.closeLater(new Hatch(node, group, drivers, routes, server.port()));
    }

    /**
     * Starts every part on a node, which the bridge then owns.
     *
     * @throws Refusal if one cannot start; nothing is left running then
     */
    public static Bridge start(Node node) {
        return start(node, null);
    }

    /** With a demo, the page has its weather control and needs no password on loopback. */
    public static Bridge start(Node node, @Nullable Demo demo) {
        try {
            return new Bridge(node, demo);
        } catch (RuntimeException failure) {
            node.close();
            throw failure;
        }
    }

    public Node node() {
        return parts.node();
    }

    public Group group() {
        return parts.group();
    }

    public Logins logins() {
        return parts.logins();
    }

    public Television television() {
        return parts.television();
    }

    public int httpPort() {
        return server.port();
    }

    @Override
    public void close() {
        node().close();
    }

    Parts parts() {
        return parts;
    }
}
