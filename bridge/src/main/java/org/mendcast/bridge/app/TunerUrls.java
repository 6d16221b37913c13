package org.mendcast.bridge.app;

import org.mendcast.bridge.node.Node;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;

/** Makes the device that a tuner URL names. Making one touches nothing. */
final class TunerUrls {
    private TunerUrls() {}

    /** @param url one that the {@code tuner} setting accepts */
    static TunerDevice device(String url, Node node) throws TunerException {
        String scheme = url.substring(0, url.indexOf(':'));
        switch (scheme) {
            default:
                throw new TunerException(TunerException.Kind.FAILED, "Mendcast has no driver for " + scheme + " tuners.");
        }
    }
}
