package org.mendcast.bridge.app;

import java.net.URI;
import java.net.URISyntaxException;
import org.mendcast.bridge.capture.OnAir;
import org.mendcast.bridge.discovery.HdHomeRuns;
import org.mendcast.bridge.dvb.DvbAdapters;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;

/** Makes the device that a tuner URL names. Making one touches nothing. */
public final class TunerUrls implements Tuners.Drivers {
    private final OnAir captures = new OnAir();
    private final HdHomeRuns hdHomeRuns;
    private final DvbAdapters adapters;

    public TunerUrls(Node node) {
        this(new HdHomeRuns(node), new DvbAdapters(node));
    }

    TunerUrls(HdHomeRuns hdHomeRuns, DvbAdapters adapters) {
        this.hdHomeRuns = hdHomeRuns;
        this.adapters = adapters;
    }

    @Override
    public TunerDevice device(String url) throws TunerException {
        String scheme = url.substring(0, url.indexOf(':'));
        try {
            return switch (scheme) {
                case "file" -> captures.device(url);
                case "hdhomerun" -> hdHomeRuns.device(new URI(url));
                case "dvb" -> adapters.device(url);
                default -> throw new IllegalArgumentException("Mendcast has no driver for " + scheme + " tuners.");
            };
        } catch (URISyntaxException malformed) {
            String message = url + " is not a URL (" + malformed.getReason() + "). Check it for stray characters.";
            throw new TunerException(TunerException.Kind.FAILED, message, malformed);
        } catch (IllegalArgumentException wrong) {
            throw new TunerException(TunerException.Kind.FAILED, String.valueOf(wrong.getMessage()), wrong);
        }
    }
}
