package org.mendcast.bridge.discovery;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import org.mendcast.bridge.node.Threads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the bridge in SSDP's multicast group and announces it there. Networks come and go on a box that runs for
 * months, so they are looked up again each time.
 */
final class SsdpAnnouncer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SsdpAnnouncer.class);
    private static final long INTERVAL_MINUTES = 5;

    private final InetSocketAddress group = new InetSocketAddress(SsdpMessages.GROUP, SsdpMessages.PORT);
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Threads.named("ssdp"));
    private final Future<?> repeating;
    private final DatagramSocket ear;
    private final SsdpMessages messages;
    private final Predicate<InetAddress> isServed;

    /** Announces from those of this machine's addresses that {@code isServed} accepts. */
    SsdpAnnouncer(DatagramSocket ear, SsdpMessages messages, Predicate<InetAddress> isServed) {
        this.ear = ear;
        this.messages = messages;
        this.isServed = isServed;
        repeating =
                timer.scheduleWithFixedDelay(() -> announce(messages::alive), 0, INTERVAL_MINUTES, TimeUnit.MINUTES);
    }

    private synchronized void announce(Function<InetAddress, List<byte[]>> messagesFrom) {
        try {
            for (NetworkInterface network : Collections.list(NetworkInterface.getNetworkInterfaces())) {
                if (network.isUp() && network.supportsMulticast() && !network.isLoopback()) {
                    network.inetAddresses()
                            .filter(own -> own instanceof Inet4Address && isServed.test(own))
                            .findFirst()
                            .ifPresent(own -> announce(network, own, messagesFrom.apply(own)));
                }
            }
        } catch (IOException e) {
            LOG.debug("Cannot list the networks: {}", e.toString());
        }
    }

    private void announce(NetworkInterface network, InetAddress own, List<byte[]> datagrams) {
        try {
            ear.joinGroup(group, network);
        } catch (IOException alreadyJoined) {
            LOG.trace("Did not join SSDP's group on {}: {}", network.getName(), alreadyJoined.toString());
        }
        try (DatagramSocket socket = new DatagramSocket(0, own)) {
            socket.setOption(StandardSocketOptions.IP_MULTICAST_IF, network);
            for (byte[] datagram : datagrams) {
                socket.send(new DatagramPacket(datagram, datagram.length, group));
            }
        } catch (IOException e) {
            LOG.debug("Cannot announce on {}: {}", network.getName(), e.toString());
        }
    }

    @Override
    public void close() {
        repeating.cancel(false);
        timer.shutdown();
        announce(own -> messages.byeBye());
    }
}
