package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.plugin.fetch.NetworkFailure;
import org.mendcast.plugin.guide.internal.TimeShift;

/** The household's own XMLTV file or URL, and how its times are to be corrected. */
public final class XmltvSource {
    private static final Duration LONGEST_DOWNLOAD = Duration.ofMinutes(20);
    private static final Duration LONGEST_LOGO_DOWNLOAD = Duration.ofMinutes(2);
    private static final Map<String, String> HEADERS =
            Map.of("Accept", "application/xml, */*", "Accept-Encoding", "gzip");
    private static final Map<String, String> LOGO_HEADERS = Map.of("Accept", "image/png, image/*;q=0.8");
    private static final Pattern OPTION = Pattern.compile("(?i)#(shift|zone)=([^#]*)$");

    private final String address;
    private final URI location;
    private final Duration shift;
    private final Optional<ZoneId> zone;

    private XmltvSource(String address, URI location, Duration shift, Optional<ZoneId> zone) {
        this.address = address;
        this.location = location;
        this.shift = shift;
        this.zone = zone;
    }

    /**
     * Reads a path or an HTTP URL, which {@code #shift=+1h} and {@code #zone=Europe/Berlin} may follow, or throws
     * {@link IllegalArgumentException} with a sentence on what to write.
     */
    public static XmltvSource parse(String text) {
        Map<String, String> options = new HashMap<>();
        String address = text;
        for (Matcher option = OPTION.matcher(address); option.find(); option.reset(address)) {
            options.putIfAbsent(
                    option.group(1).toLowerCase(Locale.ROOT), option.group(2).strip());
            address = address.substring(0, option.start()).strip();
        }
        Duration shift = TimeShift.parse(options.getOrDefault("shift", "0"));
        return new XmltvSource(address, locationOf(address), shift, Optional.empty())
                .withZone(options.getOrDefault("zone", ""));
    }

    /** What {@link #parse} reads. It may hold a secret. */
    public String text() {
        return address
                + zone.map(id -> "#zone=" + id).orElse("")
                + (shift.isZero() ? "" : "#shift=" + TimeShift.format(shift));
    }

    /** How much later its programmes are on than it says. */
    public Duration shift() {
        return shift;
    }

    /** The zone of its times that have no offset. */
    public Optional<ZoneId> zone() {
        return zone;
    }

    public XmltvSource withShift(Duration newShift) {
        return new XmltvSource(address, location, newShift, zone);
    }

    /** An empty name takes the zone away. An unknown one throws like {@link #parse}. */
    public XmltvSource withZone(String name) {
        if (name.isEmpty()) {
            return new XmltvSource(address, location, shift, Optional.empty());
        }
        Optional<ZoneId> named = ZoneId.getAvailableZoneIds().stream()
                .filter(name::equalsIgnoreCase)
                .findFirst()
                .map(ZoneId::of);
        if (named.isEmpty()) {
            throw new IllegalArgumentException(
                    "Name a time zone by its city, such as Europe/Berlin or America/Chicago.");
        }
        return new XmltvSource(address, location, shift, named);
    }

    private static URI locationOf(String text) {
        String advice = "Use the path of a file, or a URL that begins with http:// or https://.";
        try {
            if (text.matches("(?i)https?://.*")) {
                URI url = new URI(text.replace(" ", "%20"));
                if (url.getHost() == null || url.getPort() > 65_535) {
                    throw new IllegalArgumentException(advice);
                }
                return url;
            }
            String path = text.replaceFirst("(?i)^file:(//)?", "");
            if (path.contains("://")) {
                throw new IllegalArgumentException(advice);
            }
            return Path.of(path).toUri();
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
        if (file.isEmpty()) {
            return Download.open(location, HEADERS, LONGEST_DOWNLOAD, /* mayBeLocal= */ true);
        }
        if (!Files.isRegularFile(file.get())) {
            throw new GuideException("there is no such file");
        }
        try {
            return Files.newInputStream(file.get());
        } catch (AccessDeniedException denied) {
            throw new GuideException("Mendcast's user may not read it", denied);
        } catch (IOException failure) {
            throw new GuideException("it cannot be read", failure);
        }
    }

    /** Opens a logo that this source names. A guide from the internet may not send Mendcast into the home network. */
    public InputStream openLogo(String url) throws GuideException {
        URI logo;
        boolean mayBeLocal;
        try {
            logo = new URI(url.replace(" ", "%20"));
            mayBeLocal = file().isPresent() || Download.isLocal(location);
        } catch (URISyntaxException malformed) {
            throw new GuideException("its address is no URL", malformed);
        } catch (IOException failure) {
            throw new GuideException(NetworkFailure.explain(failure), failure);
        }
        return Download.open(logo, LOGO_HEADERS, LONGEST_LOGO_DOWNLOAD, mayBeLocal);
    }
}
