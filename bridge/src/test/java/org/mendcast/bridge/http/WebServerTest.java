package org.mendcast.bridge.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mendcast.bridge.problem.Overflows;
import org.xnio.IoUtils;

@Timeout(60)
class WebServerTest {
    @Test
    void connectionsPastTheLimitAreRefusedUntilOthersClose() throws Exception {
        Overflows overflows = new Overflows();
        List<Socket> held = new ArrayList<>();
        try (WebServer server = new WebServer(InetAddress.getLoopbackAddress(), 0, exchange -> {}, overflows)) {
            for (int i = 0; i < WebServer.MAX_CONNECTIONS; i++) {
                assertThat(statusOfNew(server, held)).isEqualTo("200");
            }
            assertThat(statusOfNew(server, held)).isEqualTo("503");
            assertThat(overflows.all()).containsEntry("http_connections", 1L);

            held.forEach(IoUtils::safeClose);
            while (!statusOfNew(server, held).equals("200")) {
                Thread.sleep(10);
            }
        } finally {
            held.forEach(IoUtils::safeClose);
        }
    }

    private static String statusOfNew(WebServer server, List<Socket> held) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        held.add(socket);
        socket.getOutputStream().write("GET / HTTP/1.1\r\nHost: box\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
        return new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII).substring(9);
    }
}
