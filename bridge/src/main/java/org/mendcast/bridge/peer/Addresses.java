package org.mendcast.bridge.peer;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.HostPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Between the engine's addresses and the platform's. */
final class Addresses {
    private static final Logger LOG = LoggerFactory.getLogger(Addresses.class);
    private static final int MAX_PER_FAMILY = 2;

    private Addresses() {}

    static Address of(InetSocketAddress address) {
        return Address.of(address.getAddress().getAddress(), address.getPort());
    }

    static InetSocketAddress toSocket(Address address) {
        try {
            return new InetSocketAddress(InetAddress.getByAddress(address.ip()), address.port());
        } catch (UnknownHostException e) {
            throw new IllegalStateException("an address has 4 or 16 bytes", e);
        }
    }

    /** Empty for a host name. It never asks a name server. */
    static Optional<Address> literal(HostPort name) {
        return name.isLiteral() ? resolve(name).stream().findFirst() : Optional.empty();
    }

    /** May block for as long as the name server takes. Empty if the name is unknown. */
    static List<Address> resolve(HostPort name) {
        try {
            // Brackets make a malformed IPv6 address an error and not a name to look up.
            String host = name.host().contains(":") ? "[" + name.host() + "]" : name.host();
            List<Address> all = Arrays.stream(InetAddress.getAllByName(host))
                    .map(ip -> Address.of(ip.getAddress(), name.port()))
                    .toList();
            return Stream.concat(
                            all.stream().filter(Address::isIpv4).limit(MAX_PER_FAMILY),
                            all.stream().filter(address -> !address.isIpv4()).limit(MAX_PER_FAMILY))
                    .toList();
        } catch (UnknownHostException unknown) {
            LOG.debug("Cannot look up {}", name, unknown);
            return List.of();
        }
    }

    /** The addresses at which a socket that is bound like this listens. */
    static List<Address> own(InetSocketAddress bound) {
        if (!bound.getAddress().isAnyLocalAddress()) {
            return List.of(of(bound));
        }
        try {
            return NetworkInterface.networkInterfaces()
                    .flatMap(NetworkInterface::inetAddresses)
                    .map(ip -> Address.of(ip.getAddress(), bound.getPort()))
                    .filter(Address::isUnicast)
                    .toList();
        } catch (SocketException none) {
            LOG.debug("Cannot list the network interfaces", none);
            return List.of();
        }
    }
}
