package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;
import org.mendcast.hdhomerun.Locator.Place;

/**
 * An HDHomeRun of any generation. It owns no thread, and no connection but those of its open streams. Every call first
 * makes sure, with one small request, that the device is still where it was.
 */
public final class HdHomeRun implements TunerDevice {
    private interface Work<T> {
        T with(Driver driver) throws IOException, TunerException, InterruptedException;
    }

    private record Attachment(Place place, Driver driver) {}

    private static final Duration STATUS_PATIENCE = Duration.ofSeconds(1);

    private final Locator locator;
    private final DeviceMemory memory;
    private final LegacyAccess legacyAccess;
    private @Nullable Attachment attachment;
    private volatile @Nullable Place lastPlace;

    /** A device that is neither searched for nor remembered across restarts. */
    public HdHomeRun(URI url) {
        this(url, Discovery.off(), new TransientMemory());
    }

    /**
     * Does not contact the device yet.
     *
     * @param url {@code hdhomerun://HOST[:PORT]} or {@code hdhomerun://DEVICEID}
     * @throws IllegalArgumentException with a message for the household if it is neither
     */
    public HdHomeRun(URI url, Discovery discovery, DeviceMemory memory) {
        this.locator = new Locator(url, discovery, memory);
        this.memory = memory;
        this.legacyAccess = LegacyAccess.ofRealDevice(discovery.port());
    }

    @Override
    public DeviceInfo describe() throws TunerException {
        return locate().description().info();
    }

    @Override
    public List<TunerChannel> channels() throws TunerException {
        return run(Driver::channels);
    }

    @Override
    public TunerStream open(TunerChannel channel) throws TunerException {
        return run(driver -> driver.open(channel));
    }

    /** Interrupting the thread stops the scan. */
    @Override
    public void scan(ScanProgress progress) throws TunerException {
        run(driver -> {
            driver.scan(progress);
            return driver;
        });
    }

    @Override
    public boolean isShared() {
        return true;
    }

    /** An idle tuner's entry in {@code status.json} has nothing but its name. */
    @Override
    public OptionalInt busyTuners() {
        try {
            Place known = lastPlace;
            Place place = known == null ? locate() : known;
            JsonNode status =
                    place.description().legacy() ? null : Json.fetch(place.endpoint(), "/status.json", STATUS_PATIENCE);
            return status == null || !status.isArray()
                    ? OptionalInt.empty()
                    : OptionalInt.of((int) status.valueStream()
                            .filter(tuner -> Json.text(tuner, "Resource").startsWith("tuner"))
                            .filter(tuner -> Stream.of("Frequency", "VctNumber", "TargetIP")
                                    .anyMatch(tuner::hasNonNull))
                            .count());
        } catch (IOException | TunerException away) {
            return OptionalInt.empty();
        }
    }

    @Override
    public Set<String> bridgeIds() {
        Place place = lastPlace;
        return place == null ? Set.of() : place.description().bridgeIds();
    }

    private Place locate() throws TunerException {
        Place place = locator.locate();
        lastPlace = place;
        return place;
    }

    private <T> T run(Work<T> work) throws TunerException {
        Place place = locate();
        try {
            return work.with(driverFor(place));
        } catch (IOException e) {
            throw Trouble.unreachable(place.endpoint(), Trouble.reason(e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new TunerException(Kind.FAILED, "The HDHomeRun at " + place.endpoint() + " was told to stop.", e);
        }
    }

    private synchronized Driver driverFor(Place place) {
        if (attachment == null || !attachment.place.equals(place)) {
            Driver driver = place.description().legacy()
                    ? new LegacyTuner(
                            place.endpoint().host(),
                            legacyAccess,
                            place.description().info(),
                            memory)
                    : new HttpTuner(place.endpoint(), place.description());
            attachment = new Attachment(place, driver);
        }
        return attachment.driver;
    }
}
