package org.mendcast.bridge.peer.mapping;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.wire.Address;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a mapping of the peer port for as long as it is wanted. It has no thread, and its calls block. */
public final class PortMapper {
    private static final Logger LOG = LoggerFactory.getLogger(PortMapper.class);
    private static final Duration LIFETIME = Duration.ofHours(1);

    /** Also how long a router that has restarted may be without the mapping. */
    private static final Duration LONGEST_RENEWAL = Duration.ofMinutes(10);

    private static final Duration SHORTEST_RENEWAL = Duration.ofSeconds(30);
    private static final Duration RETRY = Duration.ofMinutes(10);

    private final Supplier<Optional<InetSocketAddress>> pcpServer;
    private final InetSocketAddress searchTarget;
    private @Nullable Gateway gateway;
    private @Nullable InetSocketAddress outside;
    private long dueNanos = Long.MIN_VALUE;

    PortMapper(Supplier<Optional<InetSocketAddress>> pcpServer, InetSocketAddress searchTarget) {
        this.pcpServer = pcpServer;
        this.searchTarget = searchTarget;
    }

    /** Talks to the default gateway, and searches the local network. */
    public static PortMapper forLocalNetwork() {
        return new PortMapper(PortMapper::defaultGateway, UpnpGateway.MULTICAST);
    }

    /** Asks the router if it is time to, and returns the outside address that leads to the port. */
    public Optional<InetSocketAddress> hold(int port, long nowNanos) {
        if (nowNanos >= dueNanos) {
            Gateway.Mapping mapping = request(port);
            if (mapping != null && !mapping.outside().equals(outside)) {
                LOG.info(
                        "The router passes its UDP port {} on to this household.",
                        mapping.outside().getPort());
            }
            outside = mapping == null ? null : mapping.outside();
            long renewalNanos =
                    mapping == null ? RETRY.toNanos() : mapping.lifetime().toNanos() / 2;
            dueNanos =
                    nowNanos + Math.max(SHORTEST_RENEWAL.toNanos(), Math.min(renewalNanos, LONGEST_RENEWAL.toNanos()));
        }
        return Optional.ofNullable(outside);
    }

    /** Gives the mapping back, if there is one. */
    public void release(int port) {
        try {
            if (gateway != null) {
                gateway.unmap(port);
            }
        } catch (IOException failure) {
            LOG.debug("Cannot give the port mapping back", failure);
        }
        gateway = null;
        outside = null;
        dueNanos = Long.MIN_VALUE;
    }

    private Gateway.@Nullable Mapping request(int port) {
        Gateway known = gateway;
        List<Finder> finders = new ArrayList<>();
        if (known != null) {
            finders.add(() -> known);
        }
        pcpServer.get().ifPresent(server -> finders.add(() -> new PcpGateway(server)));
        finders.add(() -> UpnpGateway.find(searchTarget));
        for (Finder finder : finders) {
            try {
                Gateway candidate = finder.find();
                Gateway.Mapping mapping = candidate.map(port, LIFETIME);
                if (Address.of(
                                mapping.outside().getAddress().getAddress(),
                                mapping.outside().getPort())
                        .isUnicast()) {
                    gateway = candidate;
                    return mapping;
                }
            } catch (IOException | UncheckedIOException failure) {
                LOG.debug("One way of mapping the peer port failed", failure);
            }
        }
        gateway = null;
        return null;
    }

    private interface Finder {
        Gateway find() throws IOException;
    }

    /** Only Linux tells a Java program its gateway. Elsewhere UPnP is all that is tried. */
    private static Optional<InetSocketAddress> defaultGateway() {
        try {
            return gatewayIn(Files.readString(Path.of("/proc/net/route"), StandardCharsets.ISO_8859_1));
        } catch (IOException notLinux) {
            return Optional.empty();
        }
    }

    /** The columns are interface, destination and gateway, in hexadecimal and the machine's byte order. */
    static Optional<InetSocketAddress> gatewayIn(String routes) {
        Matcher route = Pattern.compile("(?m)^\\S+\\s+0{8}\\s+(?!0{8})(\\p{XDigit}{8})\\s")
                .matcher(routes);
        if (!route.find()) {
            return Optional.empty();
        }
        ByteBuffer ip = ByteBuffer.allocate(4).order(ByteOrder.nativeOrder());
        Address gateway =
                Address.of(ip.putInt(HexFormat.fromHexDigits(route.group(1))).array(), PcpGateway.PORT);
        return Optional.of(new InetSocketAddress(gateway.host(), gateway.port()));
    }
}
