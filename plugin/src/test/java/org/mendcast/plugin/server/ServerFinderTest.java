package org.mendcast.plugin.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ServerFinderTest {
    @Test
    void findsEachKindOnceAndIgnoresJunk() throws Exception {
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            CompletableFuture<Void> answering = CompletableFuture.runAsync(() -> answerTwoQuestions(socket));

            List<ServerInfo> found = ServerFinder.find(
                    List.of((InetSocketAddress) socket.getLocalSocketAddress()), Duration.ofMillis(1500));

            answering.get();
            assertThat(found)
                    .containsExactlyInAnyOrder(
                            new ServerInfo(ServerKind.JELLYFIN, "Jellyfin", "Den TV", "http://nas:8096/tv", ""),
                            new ServerInfo(ServerKind.EMBY, "Emby", "Den TV", "http://nas:8096/tv", ""));
        }
    }

    private static void answerTwoQuestions(DatagramSocket socket) {
        try {
            for (int questions = 0; questions < 2; questions++) {
                DatagramPacket question = new DatagramPacket(new byte[100], 100);
                socket.receive(question);
                String kind = new String(question.getData(), 0, question.getLength(), UTF_8)
                        .replaceFirst("who is (.*)Server\\?", "$1");
                String good = "{\"Address\":\"http://nas:8096/tv\",\"Id\":\"" + kind + "\",\"Name\":\"Den\\nTV\"}";
                for (String reply : List.of("\0junk", "{\"Address\":\"file:///x\",\"Id\":\"x\"}", good, good)) {
                    socket.send(new DatagramPacket(reply.getBytes(UTF_8), reply.length(), question.getSocketAddress()));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
