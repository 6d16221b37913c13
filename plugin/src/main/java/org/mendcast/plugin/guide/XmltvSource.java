package org.mendcast.plugin.guide;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.mendcast.plugin.fetch.NetworkFailure;

/** The household's own XMLTV file or URL. */
public final class XmltvSource {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    private static final int READ_TIMEOUT_MILLIS = 60_000;
    private static final Duration LONGEST_DOWNLOAD = Duration.ofMinutes(20);
    private static final int MAX_REDIRECTS = 5;

    private final URI location;

    private XmltvSource(URI location) {
        this.location = location;
    }

    /** Reads a path or an HTTP URL, or throws {@link IllegalArgumentException} with a sentence on what to write. */
    public static XmltvSource parse(String text) {
        String advice = "Use the path of a file, or a URL that begins with http:// or https://.";
        try {
            if (text.matches("(?i)https?://.*")) {
                URI url = new URI(text.replace(" ", "%20"));
                if (url.getHost() == null || url.getPort() > 65_535) {
                    throw new IllegalArgumentException(advice);
                }
                return new XmltvSource(url);
            }
            String path = text.replaceFirst("(?i)^file:(//)?", "");
            if (path.contains("://")) {
                throw new IllegalArgumentException(advice);
            }
            return new XmltvSource(Path.of(path).toUri());
        } catch (URISyntaxException | IllegalArgumentException malformed) {
            throw new IllegalArgumentException(advice, malformed);
        }
    }

    public Optional<Path> file() {
        return location.getScheme().equals("file") ? Optional.of(Path.of(location)) : Optional.empty();
    }

    /** A URL is named by its host alone, since the rest often holds a key. */
    @Override
    public String toString() {
        return file().map(Path::toString).orElseGet(location::getHost);
    }

    public InputStream open() throws GuideException {
        Optional<Path> file = file();
        if (file.isPresent() && !Files.isRegularFile(file.get())) {
            throw new GuideException("there is no such file");
        }
        try {
            return file.isPresent() ? Files.newInputStream(file.get()) : download(location, MAX_REDIRECTS);
        } catch (GuideException explained) {
            throw explained;
        } catch (AccessDeniedException denied) {
            throw new GuideException("Mendcast's user may not read it", denied);
        } catch (IOException | IllegalArgumentException failure) {
            throw new GuideException(file.isPresent() ? "it cannot be read" : NetworkFailure.explain(failure), failure);
        }
    }

    /** Unlike HttpClient, this older client times out a body that stalls. */
    private static InputStream download(URI url, int redirectsLeft) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
        connection.setReadTimeout(READ_TIMEOUT_MILLIS);
        connection.setInstanceFollowRedirects(false);
        connection.setRequestProperty("User-Agent", "Mendcast");
        connection.setRequestProperty("Accept", "application/xml, */*");
        connection.setRequestProperty("Accept-Encoding", "gzip");
        if (url.getUserInfo() != null) {
            byte[] login = url.getUserInfo().getBytes(StandardCharsets.UTF_8);
            connection.setRequestProperty(
                    "Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
        }
        int status = connection.getResponseCode();
        if (status == HttpURLConnection.HTTP_OK) {
            return new Download(connection.getInputStream());
        }
        String target = connection.getHeaderField("Location");
        connection.disconnect();
        if (status / 100 != 3 || target == null) {
            throw new GuideException("the server answered HTTP " + status);
        }
        URI next = url.resolve(target);
        if (redirectsLeft == 0 || !String.valueOf(next.getScheme()).matches("(?i)https?")) {
            throw new GuideException("its redirects lead nowhere");
        }
        return download(next, redirectsLeft - 1);
    }

    private static final class Download extends FilterInputStream {
        private final long deadlineNanos = System.nanoTime() + LONGEST_DOWNLOAD.toNanos();

        Download(InputStream body) {
            super(body);
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            if (System.nanoTime() - deadlineNanos > 0) {
                throw new GuideException("the download took more than " + LONGEST_DOWNLOAD.toMinutes() + " minutes");
            }
            try {
                return super.read(buffer, offset, length);
            } catch (IOException failure) {
                throw new GuideException(NetworkFailure.explain(failure), failure);
            }
        }
    }
}
