package org.mendcast.bridge.peer;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.engine.group.GroupNode;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;

/** Does the slow work of finding addresses: host names, this machine's interfaces, and the router's mapping. */
final class Whereabouts {
    private static final long LOOKUP_GAP_NANOS = SECONDS.toNanos(30);

    private final Node node;
    private final PeerLinks links;
    private final Map<HostPort, Long> lookedUpNanos = new HashMap<>();
    private @Nullable GroupNode informed;
    private String informedAddress = "";
    private long informedNanos;
    private volatile @Nullable InetSocketAddress mapped;

    Whereabouts(Node node, PeerLinks links) {
        this.node = node;
        this.links = links;
    }

    /** Returns whether that is news. */
    boolean onMapped(Optional<InetSocketAddress> outside) {
        boolean news = !outside.equals(Optional.ofNullable(mapped));
        mapped = outside.orElse(null);
        return news;
    }

    void refresh(InetSocketAddress bound) {
        GroupNode group =
                node.engine().call(now -> Optional.ofNullable(links.group())).orElse(null);
        if (group == null) {
            return;
        }
        long nowNanos = node.engine().nowNanos();
        if (!group.equals(informed)) {
            lookedUpNanos.clear();
        }
        lookedUpNanos.values().removeIf(nanos -> nowNanos - nanos > LOOKUP_GAP_NANOS);
        for (HostPort name : node.engine().call(now -> group.namesToResolve())) {
            if (lookedUpNanos.putIfAbsent(name, nowNanos) == null) {
                List<Address> addresses = Addresses.resolve(name);
                node.engine().run(now -> group.onResolved(name, addresses, now));
            }
        }
        String publicAddress = node.settings().get(SettingTable.PUBLIC_ADDRESS);
        InetSocketAddress mapping = mapped;
        String inputs = publicAddress + " " + mapping;
        if (!group.equals(informed) || !inputs.equals(informedAddress) || nowNanos - informedNanos > LOOKUP_GAP_NANOS) {
            informed = group;
            informedAddress = inputs;
            informedNanos = nowNanos;
            List<Address> own = Addresses.own(bound);
            List<Address> declared = publicAddress.isEmpty()
                    ? List.of()
                    : Addresses.resolve(HostPort.parse(publicAddress, bound.getPort()));
            node.engine().run(now -> group.setAddresses(own, declared, mapping == null ? null : Addresses.of(mapping)));
        }
    }
}
