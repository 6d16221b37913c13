package org.mendcast.bridge.peer;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.peer.mapping.PortMapper;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;

/** Keeps the peer port mapped on the router while that is allowed and of use. */
final class MappingChore {
    private final Node node;
    private final Supplier<PortMapper> mappers;
    private @Nullable PortMapper mapper;

    MappingChore(Node node, Supplier<PortMapper> mappers) {
        this.node = node;
        this.mappers = mappers;
    }

    synchronized Optional<InetSocketAddress> refresh(InetSocketAddress bound, boolean inGroup) {
        Settings settings = node.settings();
        boolean allowed = settings.get(SettingTable.DISCOVERY) && settings.get(SettingTable.PORT_MAPPING);
        if (!allowed || !inGroup || bound.getAddress().isLoopbackAddress()) {
            release(bound);
            return Optional.empty();
        }
        if (mapper == null) {
            mapper = mappers.get();
        }
        return mapper.hold(bound.getPort(), node.engine().nowNanos());
    }

    synchronized void release(InetSocketAddress bound) {
        if (mapper != null) {
            mapper.release(bound.getPort());
        }
    }
}
