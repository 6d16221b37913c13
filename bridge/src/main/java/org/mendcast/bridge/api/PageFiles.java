package org.mendcast.bridge.api;

import io.undertow.server.HttpHandler;
import io.undertow.util.Headers;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;

/** The page's files, read from the jar for each request so that they take no memory in between. */
final class PageFiles {
    private static final Pattern FILE = Pattern.compile("/page/((?:[a-z-]+/)*[a-z-]+\\.(js|css|svg))");
    private static final Map<String, String> TYPES = Map.of(
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final String LIT_HTML = "/META-INF/resources/webjars/lit-html/3.2.1/";
    private static final Map<String, String> LIBRARIES = Map.of(
            "lib/uplot.js", UPLOT + "uPlot.esm.js",
            "lib/uplot.css", UPLOT + "uPlot.min.css",
            "lib/lit-html.js", LIT_HTML + "lit-html.js",
            "lib/directive.js", LIT_HTML + "directive.js",
            "lib/directive-helpers.js", LIT_HTML + "directive-helpers.js",
            "lib/directives/repeat.js", LIT_HTML + "directives/repeat.js");

    private PageFiles() {}

    static Optional<HttpHandler> find(String path) {
        if (path.equals("/")) {
            return resource("/page/index.html", "text/html; charset=utf-8");
        }
        Matcher file = FILE.matcher(path);
        return path.length() < 100 && file.matches()
                ? resource(LIBRARIES.getOrDefault(file.group(1), path), TYPES.getOrDefault(file.group(2), ""))
                : Optional.empty();
    }

    static Optional<HttpHandler> resource(String name, String contentType) {
        try (InputStream stream = PageFiles.class.getResourceAsStream(name)) {
            return stream == null ? Optional.empty() : Optional.of(revalidated(stream.readAllBytes(), contentType));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Browsers keep the file but ask each time whether it is current, so an upgrade shows at once. */
    private static HttpHandler revalidated(byte[] content, String contentType) {
        CRC32 checksum = new CRC32();
        checksum.update(content);
        String tag = "\"" + Long.toHexString(checksum.getValue()) + "\"";
        return exchange -> {
            exchange.getResponseHeaders().put(Headers.CACHE_CONTROL, "no-cache").put(Headers.ETAG, tag);
            if (tag.equals(exchange.getRequestHeaders().getFirst(Headers.IF_NONE_MATCH))) {
                exchange.setStatusCode(StatusCodes.NOT_MODIFIED).endExchange();
            } else {
                Reply.bytes(StatusCodes.OK, contentType, content).handleRequest(exchange);
            }
        };
    }
}
