package org.mendcast.bridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.discovery.TunerFinder.Candidate;
import org.mendcast.bridge.dvb.DvbAdapters;
import org.mendcast.bridge.node.Node;
import org.mendcast.hdhomerun.Loopback;
import org.mendcast.plugin.face.TunerIdentity;

class TunerFinderTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final TunerIdentity DEVICE = new TunerIdentity("1250A0AB", "", "", 2);

    @Test
    void listsWhatAnswersByNameButNeverTheBridgeItself(@TempDir Path folder) throws Exception {
        HttpServer web = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        web.createContext("/discover.json", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody()
                    .write("{\"DeviceID\":\"1250A0AB\",\"FriendlyName\":\"Loft\"}".getBytes(StandardCharsets.UTF_8));
            exchange.close();
        });
        web.start();
        int port = web.getAddress().getPort();
        try (Node node = Node.open(folder, Map.of("discovery", "off"), Map.of());
                Responder device = new Responder(new InetSocketAddress(LOOPBACK, 0), asker -> true, new AtomicLong())) {
            device.start(new HdHomeRunAnswers(() -> DEVICE, port));
            HdHomeRuns network =
                    new HdHomeRuns(node, Loopback.discovery(device.ear().getLocalPort()));
            // On a busy machine, loading the client's classes takes longer than the finder waits for a name.
            network.device(URI.create("hdhomerun://127.0.0.1:" + port)).describe();

            assertThat(hdHomeRunsFound(node, network, "10A12347"))
                    .extracting(Candidate::url, found -> found.device().name())
                    .containsExactly(tuple("hdhomerun://127.0.0.1:" + port, "Loft"));
            assertThat(hdHomeRunsFound(node, network, DEVICE.deviceId())).isEmpty();
        } finally {
            web.stop(0);
        }
    }

    private static List<Candidate> hdHomeRunsFound(Node node, HdHomeRuns network, String ownId) {
        return new TunerFinder(network, new DvbAdapters(node), () -> ownId)
                .find().stream()
                        .filter(found -> found.url().startsWith("hdhomerun:"))
                        .toList();
    }
}
