package org.mendcast.bridge.api;

import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.discovery.TunerFinder;
import org.mendcast.bridge.guide.Guide;
import org.mendcast.bridge.history.History;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.login.Logins;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.servers.MediaServers;

/** The parts of a bridge that the page shows and manages. */
public record Parts(
        Node node,
        Logins logins,
        Television television,
        TunerFinder tunerFinder,
        History history,
        Guide guide,
        MediaServers mediaServers,
        Group group,
        @Nullable Demo demo) {}
