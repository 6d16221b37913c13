package org.mendcast.plugin.guide;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import org.mendcast.plugin.fetch.NetworkFailure;

/** The body of an HTTP GET, within a time limit. Unlike HttpClient, the older client times out a body that stalls. */
final class Download extends FilterInputStream {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    private static final int READ_TIMEOUT_MILLIS = 60_000;
    private static final int MAX_REDIRECTS = 5;

    private final Duration longest;
    private final long deadlineNanos;

    private Download(InputStream body, Duration longest) {
        super(body);
        this.longest = longest;
        this.deadlineNanos = System.nanoTime() + longest.toNanos();
    }

    /** @param mayBeLocal whether the URL or a redirect may lead to this machine or its network */
    static InputStream open(URI url, Map<String, String> headers, Duration longest, boolean mayBeLocal)
            throws GuideException {
        try {
            URI next = url;
            for (int redirects = 0; redirects <= MAX_REDIRECTS && isHttp(next); redirects++) {
                if (!mayBeLocal && isLocal(next)) {
                    throw new GuideException("it lies in your own network, and the guide that names it does not");
                }
                HttpURLConnection connection = connect(next, headers);
                int status = connection.getResponseCode();
                if (status == HttpURLConnection.HTTP_OK) {
                    return new Download(connection.getInputStream(), longest);
                }
                String target = connection.getHeaderField("Location");
                connection.disconnect();
                if (status / 100 != 3 || target == null) {
                    throw new GuideException("the server answered HTTP " + status);
                }
                next = next.resolve(target);
            }
            throw new GuideException("its redirects lead nowhere");
        } catch (GuideException explained) {
            throw explained;
        } catch (IOException | IllegalArgumentException failure) {
            throw new GuideException(NetworkFailure.explain(failure), failure);
        }
    }

    static boolean isLocal(URI url) throws IOException {
        for (InetAddress address : InetAddress.getAllByName(url.getHost())) {
            byte[] bytes = address.getAddress();
            boolean uniqueLocalOrShared = address instanceof Inet6Address
                    ? (bytes[0] & 0xFE) == 0xFC // fc00::/7
                    : bytes[0] == 100 && (bytes[1] & 0xC0) == 64; // 100.64.0.0/10
            if (uniqueLocalOrShared
                    || address.isAnyLocalAddress()
                    || address.isLoopbackAddress()
                    || address.isLinkLocalAddress()
                    || address.isSiteLocalAddress()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (System.nanoTime() - deadlineNanos > 0) {
            throw new GuideException("the download took more than " + longest.toMinutes() + " minutes");
        }
        try {
            return super.read(buffer, offset, length);
        } catch (IOException failure) {
            throw new GuideException(NetworkFailure.explain(failure), failure);
        }
    }

    private static boolean isHttp(URI url) {
        return String.valueOf(url.getScheme()).matches("(?i)https?") && url.getHost() != null;
    }

    private static HttpURLConnection connect(URI url, Map<String, String> headers) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
        connection.setReadTimeout(READ_TIMEOUT_MILLIS);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty("User-Agent", "Mendcast");
        headers.forEach(connection::setRequestProperty);
        if (url.getUserInfo() != null) {
            byte[] login = url.getUserInfo().getBytes(StandardCharsets.UTF_8);
            connection.setRequestProperty(
                    "Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
        }
        return connection;
    }
}
