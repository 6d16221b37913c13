package org.mendcast.hdhomerun;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.Method;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;

/**
 * One request on a connection of its own, run on the caller's thread.
 *
 * <p>The JDK's clients do not fit: {@code HttpClient} keeps threads and allocates for every chunk of a stream, and
 * {@code HttpURLConnection} cannot always be closed while another thread waits in a read. Here the socket is ours, so
 * closing it ends any wait and frees the device's tuner at once. Redirects are not followed.
 */
final class HttpExchange implements AutoCloseable {
    private static final int CONNECT_TIMEOUT_MILLIS = 2_000;
    private static final Http1Config LIMITS = Http1Config.custom()
            .setMaxLineLength(8_192)
            .setMaxHeaderCount(100)
            .setMaxEmptyLineCount(10)
            .build();

    private final Socket socket;
    private final ClassicHttpResponse response;
    private final InputStream body;

    private HttpExchange(Socket socket, ClassicHttpResponse response) throws IOException {
        this.socket = socket;
        this.response = response;
        HttpEntity entity = response.getEntity();
        this.body = entity == null ? InputStream.nullInputStream() : entity.getContent();
    }

    /** Sends a request with no body and returns once the reply's headers are in. */
    static HttpExchange send(Method method, Endpoint endpoint, String target, Duration patience) throws IOException {
        // A channel's socket gives way to an interrupt, so a viewer who zaps on does not leave the tuner searching.
        Socket socket = SocketChannel.open().socket();
        try {
            socket.connect(new InetSocketAddress(endpoint.host(), endpoint.port()), CONNECT_TIMEOUT_MILLIS);
            socket.setSoTimeout((int) patience.toMillis());
            socket.setKeepAlive(true);
            DefaultBHttpClientConnection connection = new DefaultBHttpClientConnection(LIMITS);
            connection.bind(socket);
            connection.sendRequestHeader(request(method, endpoint, target));
            connection.flush();
            ClassicHttpResponse response = connection.receiveResponseHeader();
            if (response == null) {
                throw new IOException("it closed the connection without an answer");
            }
            connection.receiveResponseEntity(response);
            return new HttpExchange(socket, response);
        } catch (HttpException e) {
            socket.close();
            throw new IOException("its answer is not HTTP", e);
        } catch (IOException | RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    private static ClassicHttpRequest request(Method method, Endpoint endpoint, String target) {
        ClassicHttpRequest request = new BasicClassicHttpRequest(method, null, target);
        request.addHeader(HttpHeaders.HOST, endpoint.toString());
        request.addHeader(HttpHeaders.USER_AGENT, "Mendcast");
        request.addHeader(HttpHeaders.CONNECTION, "close");
        if (method == Method.POST) {
            request.addHeader(HttpHeaders.CONTENT_LENGTH, "0");
        }
        return request;
    }

    int status() {
        return response.getCode();
    }

    boolean succeeded() {
        return status() / 100 == 2;
    }

    /** The header's value, or an empty string. */
    String header(String name) {
        Header header = response.getFirstHeader(name);
        return header == null || header.getValue() == null ? "" : header.getValue();
    }

    /** The whole body, which must arrive within the given size and time. */
    byte[] readAll(int maxBytes, Duration patience) throws IOException {
        long deadlineNanos = System.nanoTime() + patience.toNanos();
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] chunk = new byte[4_096];
        for (int count = body.read(chunk); count >= 0; count = body.read(chunk)) {
            all.write(chunk, 0, count);
            if (all.size() > maxBytes) {
                throw new IOException("its answer is larger than " + maxBytes / 1_024 + " kB");
            }
            if (System.nanoTime() - deadlineNanos > 0) {
                throw new SocketTimeoutException("its answer is too slow");
            }
        }
        return all.toByteArray();
    }

    /** The body as a stream that may fall silent for any length of time, as it does while there is no signal. */
    InputStream endlessBody() throws IOException {
        socket.setSoTimeout(0);
        return body;
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            // The descriptor is released even so, and nothing was waiting to be sent.
        }
    }
}
