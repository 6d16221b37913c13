package org.mendcast.bridge.peer.mapping;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.mendcast.bridge.node.Threads;

/** Against routers that are played on loopback. */
class PortMapperTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final byte[] OUTSIDE = {(byte) 203, 0, 113, 7};
    private static final String DESCRIPTION = """
            <root xmlns="urn:schemas-upnp-org:device-1-0"><device><serviceList>
              <service><serviceType>urn:schemas-upnp-org:service:WANPPPConnection:1</serviceType>
                <controlURL>/down</controlURL></service>
              <service><serviceType>urn:schemas-upnp-org:service:WANIPConnection:1</serviceType>
                <controlURL>control</controlURL></service>
            </serviceList></device></root>""";

    private final List<AutoCloseable> mocks = new ArrayList<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();

    @AfterEach
    void stopMocks() throws Exception {
        for (AutoCloseable mock : mocks) {
            mock.close();
        }
    }

    @Test
    void pcpMapsRenewsInTimeAndGivesBack() throws IOException {
        InetSocketAddress router = udp(request -> {
            requests.add(request.getShort(40) + " for " + request.getInt(4) + " s");
            ByteBuffer reply = ByteBuffer.wrap(request.array().clone());
            reply.put(1, (byte) 0x81).putInt(4, Math.min(120, request.getInt(4)));
            return reply.putShort(42, (short) 40_000).put(56, OUTSIDE).array();
        });
        PortMapper mapper = new PortMapper(() -> Optional.of(router), router);

        assertThat(mapper.hold(5005, 0)).contains(new InetSocketAddress("203.0.113.7", 40_000));
        mapper.hold(5005, SECONDS.toNanos(59));
        assertThat(requests).hasSize(1);
        mapper.hold(5005, SECONDS.toNanos(60));
        mapper.release(5005);
        assertThat(requests).containsExactly("5005 for 3600 s", "5005 for 3600 s", "5005 for 0 s");
    }

    @Test
    void anOlderRouterIsAskedInNatPmp() throws IOException {
        InetSocketAddress router = udp(request -> {
            ByteBuffer reply = ByteBuffer.allocate(16).put(1, (byte) (0x80 | request.get(1)));
            if (request.get(0) != 0) {
                return Arrays.copyOf(reply.putShort(2, (short) 1).array(), 8);
            }
            return request.get(1) == 0
                    ? Arrays.copyOf(reply.put(8, OUTSIDE).array(), 12)
                    : reply.put(8, request, 4, 8).array();
        });
        assertThat(new PortMapper(() -> Optional.of(router), router).hold(5005, 0))
                .contains(new InetSocketAddress("203.0.113.7", 5005));
    }

    @Test
    void upnpTakesOverFromARefusalAndCopesWithConflictsAndPermanentLeases() throws IOException {
        InetSocketAddress refusing =
                udp(request -> request.put(1, (byte) 0x81).put(3, (byte) 2).array());
        PortMapper mapper = new PortMapper(() -> Optional.of(refusing), ssdp("127.0.0.1", upnp(DESCRIPTION)));

        assertThat(mapper.hold(5005, 0)).contains(new InetSocketAddress("203.0.113.7", 5006));
        mapper.release(5005);
        assertThat(requests.get(requests.size() - 1)).contains("DeletePortMapping", ">5006<", ">UDP<");
        assertThat(requests).anyMatch(body -> body.contains("<NewInternalClient>127.0.0.1<"));
    }

    @Test
    void aDeviceThatNamesAnotherHostIsNotFollowed() throws IOException {
        InetSocketAddress device = ssdp("localhost", upnp(DESCRIPTION));
        assertThat(new PortMapper(Optional::empty, device).hold(5005, 0)).isEmpty();
        assertThat(requests).isEmpty();
    }

    @Test
    void xmlWithADocumentTypeOrDeepNestingIsRefused() {
        for (String xml : List.of("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>", "<a>".repeat(99) + "</a>".repeat(99))) {
            assertThatThrownBy(() -> UpnpGateway.parse(xml.getBytes(UTF_8))).isInstanceOf(IOException.class);
        }
    }

    @Test
    void junkFromTheRouterIsNeverMoreThanAFailure() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        PcpGateway gateway = new PcpGateway(udp(request -> {
            byte[] junk = new byte[random.nextInt(70)];
            for (int i = 0; i < junk.length; i++) {
                junk[i] = new byte[] {0, 0, 2, (byte) 0x81}[random.nextInt(4)];
            }
            return junk;
        }));
        int refused = 0;
        for (int i = 0; i < 300; i++) {
            try {
                gateway.map(5005, Duration.ofHours(1));
            } catch (IOException expected) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(290);
    }

    @Test
    void theGatewayIsReadFromLinuxRoutes() {
        String header = "Iface\tDestination\tGateway \tFlags\neth0\t0001A8C0\t00000000\t0001\n";
        assertThat(PortMapper.gatewayIn(header)).isEmpty();
        assertThat(PortMapper.gatewayIn(header + "eth0\t00000000\t0A01010A\t0003\n"))
                .contains(new InetSocketAddress("10.1.1.10", 5351));
    }

    private InetSocketAddress ssdp(String host, int httpPort) throws IOException {
        String answer = "HTTP/1.1 200 OK\r\nLocation: http://" + host + ":" + httpPort + "/igd.xml\r\n\r\n";
        return udp(request -> answer.getBytes(US_ASCII));
    }

    private int upnp(String description) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        server.createContext("/", exchange -> {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            requests.add(body);
            String path = exchange.getRequestURI().getPath();
            if (path.equals("/igd.xml")) {
                reply(exchange, 200, description);
            } else if (body.contains("GetExternalIPAddress")) {
                String address = path.equals("/control") ? "203.0.113.7" : "0.0.0.0";
                reply(exchange, 200, "<r><NewExternalIPAddress>" + address + "</NewExternalIPAddress></r>");
            } else if (body.contains("<NewExternalPort>5005<")) {
                reply(exchange, 500, "<r><errorCode>718</errorCode></r>");
            } else if (body.contains("<NewLeaseDuration>3600<")) {
                reply(exchange, 500, "<r><errorCode>725</errorCode></r>");
            } else {
                reply(exchange, 200, "<r/>");
            }
        });
        server.start();
        mocks.add(() -> server.stop(0));
        return server.getAddress().getPort();
    }

    private static void reply(HttpExchange exchange, int status, String xml) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(xml.getBytes(UTF_8));
        }
    }

    private InetSocketAddress udp(Function<ByteBuffer, byte[]> router) throws IOException {
        DatagramSocket socket = new DatagramSocket(0, LOOPBACK);
        mocks.add(socket);
        Threads.start("mock router", () -> {
            try {
                while (true) {
                    DatagramPacket request = new DatagramPacket(new byte[1500], 1500);
                    socket.receive(request);
                    byte[] reply = router.apply(ByteBuffer.wrap(Arrays.copyOf(request.getData(), request.getLength())));
                    socket.send(new DatagramPacket(reply, reply.length, request.getSocketAddress()));
                }
            } catch (IOException closed) {
                // The test is over.
            }
        });
        return (InetSocketAddress) socket.getLocalSocketAddress();
    }
}
