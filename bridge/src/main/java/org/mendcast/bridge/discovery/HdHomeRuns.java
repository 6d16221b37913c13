package org.mendcast.bridge.discovery;

import java.net.URI;
import java.util.List;
import java.util.Map;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.hdhomerun.Discovery;
import org.mendcast.hdhomerun.HdHomeRun;

/** The HDHomeRuns on the household's network, for the rest of the bridge. */
public final class HdHomeRuns {
    private final Discovery discovery;
    private final Sightings sightings;

    public HdHomeRuns(Node node) {
        this(node, node.settings().get(SettingTable.DISCOVERY) ? Discovery.onLocalNetworks() : Discovery.off());
    }

    HdHomeRuns(Node node, Discovery discovery) {
        this.discovery = discovery;
        this.sightings = new Sightings(node);
        node.overflows().include(() -> Map.of("discovered_tuners", discovery.ignoredAnswers()));
    }

    /**
     * The device that an {@code hdhomerun://} URL names, which is followed if its address changes. Making one touches
     * nothing.
     *
     * @throws IllegalArgumentException with a message for the household if the URL is not well formed
     */
    public TunerDevice device(URI url) {
        return new HdHomeRun(url, discovery, sightings.of(url.toString()));
    }

    List<Discovery.Found> search() {
        return discovery.search();
    }
}
