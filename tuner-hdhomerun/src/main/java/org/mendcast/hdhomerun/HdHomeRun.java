package org.mendcast.hdhomerun;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;

/** An HDHomeRun. It owns no thread, and no connection but those of its open streams. */
public final class HdHomeRun implements TunerDevice {
    private final Endpoint endpoint;
    private volatile @Nullable Driver driver;

    /** Takes {@code hdhomerun://HOST[:PORT]}, and does not contact the device yet. */
    public HdHomeRun(URI url) {
        if (url.getHost() == null || url.getPort() > 0xFFFF) {
            throw new IllegalArgumentException("Write an HDHomeRun's address as hdhomerun://HOST[:PORT], not " + url);
        }
        endpoint = new Endpoint(url.getHost(), url.getPort() < 0 ? Endpoint.HTTP_PORT : url.getPort());
    }

    @Override
    public DeviceInfo describe() throws TunerException {
        try {
            Description description = Description.parse(Json.fetch(endpoint, "/discover.json", Duration.ofSeconds(3)))
                    .orElseThrow(() -> new IOException("it is not an HDHomeRun"));
            if (driver == null) {
                driver = new HttpTuner(endpoint, description);
            }
            return description.info();
        } catch (IOException e) {
            throw unreachable(e);
        }
    }

    private Driver driver() throws TunerException {
        if (driver == null) {
            describe();
        }
        return java.util.Objects.requireNonNull(driver);
    }

    @Override
    public List<TunerChannel> channels() throws TunerException {
        try {
            return driver().channels();
        } catch (IOException e) {
            throw unreachable(e);
        }
    }

    @Override
    public TunerStream open(TunerChannel channel) throws TunerException {
        try {
            return driver().open(channel);
        } catch (IOException e) {
            throw unreachable(e);
        }
    }

    @Override
    public void scan(ScanProgress progress) throws TunerException {
        try {
            driver().scan(progress);
        } catch (IOException e) {
            throw unreachable(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new TunerException(Kind.FAILED, "The scan was stopped.", e);
        }
    }

    private TunerException unreachable(IOException cause) {
        return new TunerException(
                Kind.UNREACHABLE,
                "No HDHomeRun answers at %s (%s). Check its power, cable and address."
                        .formatted(endpoint, cause.getMessage()),
                cause);
    }
}
