package org.mendcast.hdhomerun;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.mendcast.hdhomerun.wire.Announcement;
import org.mendcast.hdhomerun.wire.Frame;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds HDHomeRuns by asking on UDP port 65001. A search takes 0.6 s on the caller's thread. */
public final class Discovery {
    static final int MAX_DEVICES = 64;

    private static final Logger LOG = LoggerFactory.getLogger(Discovery.class);
    private static final int ROUNDS = 2;
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    /** A device that answered, and the address that it answered from. */
    public record Found(Announcement announcement, String host) {
        /** The URL under which to add it as a tuner. */
        public String url() {
            return "hdhomerun://" + endpoint();
        }

        Endpoint endpoint() {
            try {
                int port = new URI(announcement.baseUrl()).getPort();
                return new Endpoint(host, port > 0 && port <= 0xFFFF ? port : Endpoint.HTTP_PORT);
            } catch (URISyntaxException e) {
                return new Endpoint(host, Endpoint.HTTP_PORT);
            }
        }
    }

    private final Supplier<List<InetAddress>> targets;
    private final int port;
    private final AtomicLong ignoredAnswers = new AtomicLong();

    /** Asks these addresses, which are looked up afresh for every search. */
    Discovery(Supplier<List<InetAddress>> targets, int port) {
        this.targets = targets;
        this.port = port;
    }

    /** Broadcasts on every IPv4 network that this machine is on. */
    public static Discovery onLocalNetworks() {
        return new Discovery(Discovery::broadcastAddresses, Frame.PORT);
    }

    /** Never searches, and so finds nothing. */
    public static Discovery off() {
        return new Discovery(List::of, Frame.PORT);
    }

    public List<Found> search() {
        return ask(targets.get());
    }

    /** Answers that were passed over because a search already had {@value #MAX_DEVICES} devices. */
    public long ignoredAnswers() {
        return ignoredAnswers.get();
    }

    boolean canSearch() {
        return !targets.get().isEmpty();
    }

    int port() {
        return port;
    }

    List<Found> ask(List<InetAddress> addresses) {
        if (addresses.isEmpty()) {
            return List.of();
        }
        Map<String, Found> byId = new LinkedHashMap<>();
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.setBroadcast(true);
            for (int round = 0; round < ROUNDS; round++) {
                addresses.forEach(address -> send(socket, address));
                collect(socket, byId);
            }
        } catch (IOException e) {
            LOG.warn("Cannot search for HDHomeRuns: {}", e.getMessage());
        }
        return List.copyOf(byId.values());
    }

    private void send(DatagramSocket socket, InetAddress address) {
        byte[] request = Announcement.request();
        try {
            socket.send(new DatagramPacket(request, request.length, address, port));
        } catch (IOException e) {
            LOG.debug("Cannot ask {} for HDHomeRuns: {}", address, e.getMessage());
        }
    }

    private void collect(DatagramSocket socket, Map<String, Found> byId) throws IOException {
        long deadlineNanos = System.nanoTime() + ROUND_NANOS;
        byte[] buffer = new byte[2_048];
        for (long left = ROUND_NANOS; left > 0; left = deadlineNanos - System.nanoTime()) {
            DatagramPacket answer = new DatagramPacket(buffer, buffer.length);
            socket.setSoTimeout((int) TimeUnit.NANOSECONDS.toMillis(left) + 1);
            try {
                socket.receive(answer);
            } catch (SocketTimeoutException roundIsOver) {
                return;
            }
            Announcement.parse(Arrays.copyOf(buffer, answer.getLength())).ifPresent(device -> {
                if (byId.size() < MAX_DEVICES) {
                    byId.putIfAbsent(
                            device.deviceId(),
                            new Found(device, answer.getAddress().getHostAddress()));
                } else {
                    ignoredAnswers.incrementAndGet();
                }
            });
        }
    }

    /** The all-ones address would leave by one interface only, so each network is asked by its own. */
    private static List<InetAddress> broadcastAddresses() {
        try {
            return NetworkInterface.networkInterfaces()
                    .flatMap(network -> network.getInterfaceAddresses().stream())
                    .map(InterfaceAddress::getBroadcast)
                    .filter(Objects::nonNull)
                    .filter(address -> !address.isAnyLocalAddress())
                    .distinct()
                    .toList();
        } catch (SocketException noInterfaces) {
            return List.of();
        }
    }
}
