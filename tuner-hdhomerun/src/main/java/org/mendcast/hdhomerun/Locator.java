package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.hdhomerun.DeviceMemory.Sighting;
import org.mendcast.hdhomerun.wire.Announcement;
import org.mendcast.hdhomerun.wire.DeviceId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the device that a tuner URL stands for, wherever DHCP has put it.
 *
 * <p>A URL stands for the device that first answered to it. That device is looked for where it was last seen, then at
 * the URL's address, then by discovery. If it is nowhere and another one answers at the URL's address, the household
 * has replaced it, and the URL stands for the new one from then on. That is not so if the newcomer is another of our
 * tuners that merely got this address: taking it would count one aerial twice and forget the other.
 */
final class Locator {
    private static final Logger LOG = LoggerFactory.getLogger(Locator.class);
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    record Place(Endpoint endpoint, Description description) {
        String deviceId() {
            return description.info().id();
        }
    }

    private final @Nullable Endpoint configured;
    private final @Nullable String configuredId;
    private final Discovery discovery;
    private final DeviceMemory memory;

    Locator(URI url, Discovery discovery, DeviceMemory memory) {
        String host = url.getHost();
        if (host == null || url.getPort() > 0xFFFF) {
            throw new IllegalArgumentException("Write an HDHomeRun's address as hdhomerun://HOST[:PORT], not " + url);
        }
        boolean byId = url.getPort() < 0 && DeviceId.isValid(host);
        this.configured = byId ? null : new Endpoint(host, url.getPort() < 0 ? Endpoint.HTTP_PORT : url.getPort());
        this.configuredId = byId ? host.toUpperCase(Locale.ROOT) : null;
        this.discovery = discovery;
        this.memory = memory;
    }

    Place locate() throws TunerException {
        Optional<Sighting> last = memory.lastSighting();
        String wanted = last.map(Sighting::deviceId).orElse(configuredId);
        Place place = find(wanted, last);
        Sighting sighting = new Sighting(place.deviceId(), place.endpoint.host(), place.endpoint.port());
        if (!last.equals(Optional.of(sighting))) {
            LOG.info("HDHomeRun {} is at {}", place.deviceId(), place.endpoint);
            memory.remember(sighting);
        }
        return place;
    }

    private Place find(@Nullable String wanted, Optional<Sighting> last) throws TunerException {
        Set<Endpoint> likely = new LinkedHashSet<>();
        last.ifPresent(sighting -> likely.add(new Endpoint(sighting.host(), sighting.port())));
        if (configured != null) {
            likely.add(configured);
        }
        Place newcomer = null;
        String trouble = "";
        for (Endpoint endpoint : likely) {
            try {
                Place place = identify(endpoint);
                if (wanted == null || wanted.equals(place.deviceId())) {
                    return place;
                }
                newcomer = endpoint.equals(configured) ? place : null;
                trouble = "it is now the address of HDHomeRun " + place.deviceId();
            } catch (IOException e) {
                trouble = Trouble.reason(e);
            }
        }
        Optional<Place> moved = wanted == null ? Optional.empty() : search(wanted);
        if (moved.isPresent()) {
            return moved.get();
        }
        if (newcomer != null && !(discovery.canSearch() && memory.belongsToAnother(newcomer.deviceId()))) {
            return newcomer;
        }
        if (configured != null) {
            throw Trouble.unreachable(configured, trouble);
        }
        String remedy = discovery.canSearch() ? "Check its power and cable" : "Turn discovery on";
        throw new TunerException(
                Kind.UNREACHABLE, "HDHomeRun %s was not found. %s, or give its address.".formatted(wanted, remedy));
    }

    private Optional<Place> search(String deviceId) {
        for (Discovery.Found found : discovery.search()) {
            try {
                if (found.announcement().deviceId().equals(deviceId)) {
                    return Optional.of(identify(found.endpoint()))
                            .filter(place -> place.deviceId().equals(deviceId));
                }
            } catch (IOException e) {
                LOG.debug("HDHomeRun {} announced itself at {} but is not ready", deviceId, found.host());
            }
        }
        return Optional.empty();
    }

    private Place identify(Endpoint endpoint) throws IOException {
        IOException failure;
        try {
            JsonNode document = Json.fetch(endpoint, "/discover.json", PATIENCE);
            Optional<Description> description = Description.parse(document);
            if (description.isPresent()) {
                return new Place(endpoint, description.get());
            }
            failure = new IOException("what answers there is something else");
        } catch (ConnectException refused) {
            failure = refused;
        }
        // The oldest firmware has no discover.json. Such a device is on port 80 if it is anywhere.
        if (endpoint.port() == Endpoint.HTTP_PORT) {
            Optional<Description> legacy = identifyLegacy(endpoint.host());
            if (legacy.isPresent()) {
                return new Place(endpoint, legacy.get());
            }
        }
        throw failure;
    }

    Optional<Description> identifyLegacy(String host) throws IOException {
        for (Discovery.Found found : discovery.ask(List.of(InetAddress.getByName(host)))) {
            Announcement device = found.announcement();
            if (DeviceId.isLegacy(device.deviceId()) && device.lineupUrl().isEmpty()) {
                try (Control control = new Control(host, discovery.port())) {
                    int tuners = device.tunerCount() > 0 ? device.tunerCount() : control.countTuners();
                    DeviceInfo info = new DeviceInfo(device.deviceId(), "HDHomeRun", control.model(), tuners);
                    return Optional.of(Description.ofLegacy(info));
                }
            }
        }
        return Optional.empty();
    }
}
