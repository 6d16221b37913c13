package org.mendcast.bridge.face;

import static org.assertj.core.api.Assertions.assertThat;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.SameThreadExecutor;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mendcast.bridge.http.WebServer;
import org.mendcast.bridge.problem.Overflows;
import org.mendcast.engine.output.Chunk;

@Timeout(60)
class HttpScreenTest {
    private static final Chunk MEGABYTE = new Chunk(new byte[1 << 20], 0, 1 << 20);

    private final CompletableFuture<HttpScreen> screen = new CompletableFuture<>();
    private final CountDownLatch disconnected = new CountDownLatch(1);
    private final WebServer server = new WebServer(InetAddress.getLoopbackAddress(), 0, this::answer, new Overflows());
    private Socket viewer;

    @BeforeEach
    void connect() throws IOException {
        viewer = new Socket(InetAddress.getLoopbackAddress(), server.port());
        viewer.getOutputStream().write("GET / HTTP/1.0\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
    }

    @AfterEach
    void close() throws IOException {
        viewer.close();
        server.close();
    }

    @Test
    void viewerWhoPausesGetsEveryByteInOrder() throws Exception {
        byte[] stream = new byte[HttpScreen.MAX_BACKLOG_BYTES * 3 / 4];
        new Random(1).nextBytes(stream);
        for (int at = 0; at < stream.length; at += 300_000) {
            assertThat(screen.get().show(new Chunk(stream, at, Math.min(300_000, stream.length - at)), 0))
                    .isTrue();
        }
        InputStream in = viewer.getInputStream();
        for (int lastFour = 0; lastFour != 0x0D0A_0D0A; ) {
            lastFour = lastFour << 8 | in.read();
        }

        assertThat(Arrays.mismatch(in.readNBytes(stream.length), stream)).isEqualTo(-1);
    }

    @Test
    void viewerWhoNeverReadsOverflowsWithoutBlockingAndIsDisconnected() throws Exception {
        int megabytes = 0;
        while (screen.get().show(MEGABYTE, 0)) {
            megabytes++;
        }
        screen.get().end();

        assertThat(megabytes).isBetween(16, 64);
        disconnected.await();
    }

    @Test
    void viewerWhoLeavesIsNoticed() throws Exception {
        viewer.close();
        do {
            assertThat(screen.get().show(new Chunk(MEGABYTE.bytes(), 0, 376), 0))
                    .isTrue();
        } while (!disconnected.await(20, TimeUnit.MILLISECONDS));
    }

    private void answer(HttpServerExchange exchange) {
        exchange.getConnection().addCloseListener(connection -> disconnected.countDown());
        exchange.dispatch(SameThreadExecutor.INSTANCE, () -> screen.complete(new HttpScreen(exchange)));
    }
}
