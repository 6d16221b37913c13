package org.mendcast.plugin.server;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks "who is JellyfinServer?" and "who is EmbyServer?" over UDP. */
public final class ServerFinder {
    private static final Logger LOG = LoggerFactory.getLogger(ServerFinder.class);
    private static final int PORT = 7359;
    private static final int MAX_SERVERS = 32;
    private static final int MAX_REPLY_BYTES = 2048;
    private static final int POLL_MILLIS = 25;

    private ServerFinder() {}

    /** The broadcast address of each network, and this machine. */
    public static List<InetSocketAddress> localNetworks() throws IOException {
        List<InetSocketAddress> targets = new ArrayList<>();
        NetworkInterface.networkInterfaces()
                .flatMap(card -> card.getInterfaceAddresses().stream())
                .map(InterfaceAddress::getBroadcast)
                .filter(Objects::nonNull)
                .filter(address -> !address.isAnyLocalAddress())
                .forEach(address -> targets.add(new InetSocketAddress(address, PORT)));
        targets.add(new InetSocketAddress(InetAddress.getLoopbackAddress(), PORT));
        return targets;
    }

    /** Waits the whole time for answers, and keeps the first 32 servers. */
    public static List<ServerInfo> find(List<InetSocketAddress> targets, Duration wait) throws IOException {
        Map<String, ServerInfo> byId = new LinkedHashMap<>();
        // The answers look alike, so each question has its own socket.
        try (DatagramSocket jellyfin = new DatagramSocket();
                DatagramSocket emby = new DatagramSocket()) {
            Map<ServerKind, DatagramSocket> sockets =
                    new EnumMap<>(Map.of(ServerKind.JELLYFIN, jellyfin, ServerKind.EMBY, emby));
            for (Map.Entry<ServerKind, DatagramSocket> each : sockets.entrySet()) {
                ask(each.getValue(), each.getKey(), targets);
            }
            long deadlineNanos = System.nanoTime() + wait.toNanos();
            while (System.nanoTime() - deadlineNanos < 0 && byId.size() < MAX_SERVERS) {
                for (Map.Entry<ServerKind, DatagramSocket> each : sockets.entrySet()) {
                    receive(each.getValue(), each.getKey()).ifPresent(server -> byId.putIfAbsent(server.id(), server));
                }
            }
        }
        return List.copyOf(byId.values());
    }

    private static void ask(DatagramSocket socket, ServerKind kind, List<InetSocketAddress> targets)
            throws IOException {
        socket.setBroadcast(true);
        socket.setSoTimeout(POLL_MILLIS);
        byte[] question = ("who is " + kind.productName() + "Server?").getBytes(StandardCharsets.US_ASCII);
        for (InetSocketAddress target : targets) {
            try {
                socket.send(new DatagramPacket(question, question.length, target));
            } catch (IOException networkIsDown) {
                LOG.debug("Cannot ask {} for media servers", target, networkIsDown);
            }
        }
    }

    private static Optional<ServerInfo> receive(DatagramSocket socket, ServerKind kind) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[MAX_REPLY_BYTES], MAX_REPLY_BYTES);
        try {
            socket.receive(packet);
        } catch (SocketTimeoutException quiet) {
            return Optional.empty();
        }
        JsonNode answer = Transport.parse(Arrays.copyOf(packet.getData(), packet.getLength()));
        String id = Reply.text(answer, "Id");
        return ServerAddress.candidates(Reply.text(answer, "Address")).stream()
                .findFirst()
                .filter(url -> !id.isEmpty())
                .map(url -> new ServerInfo(kind, id, Reply.text(answer, "Name"), url, ""));
    }
}
