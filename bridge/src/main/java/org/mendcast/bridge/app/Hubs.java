package org.mendcast.bridge.app;

import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.PeerLinks;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.hub.HubLayer;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;

/** Puts the hub layer between the group's links and the household. */
final class Hubs {
    private Hubs() {}

    static void connect(Node node, PeerLinks links, HubLayer layer, LinkListener household) {
        EngineLoop engine = node.engine();
        Settings settings = node.settings();
        layer.attach(household);
        links.listen(Lane.PACKETS, layer);
        links.listen(Lane.HUB, layer.hubLane());
        Runnable configure = () -> engine.run(now -> layer.configure(
                settings.get(SettingTable.HUB) != GroupSettings.Hub.OFF, settings.get(SettingTable.MAX_DELAY)));
        configure.run();
        settings.onChange(SettingTable.HUB, changed -> configure.run());
        settings.onChange(SettingTable.MAX_DELAY, changed -> configure.run());
        engine.addTimer(layer::nextTimerNanos, layer::onTimer);
        node.overflows().include(() -> engine.call(now -> layer.overflows()));
    }
}
