package org.mendcast.engine.wire;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** Counts what the peer protocol refused or forgot, by cause. */
public final class Drops {
    /** Why something was dropped. */
    public enum Cause {
        STRANGER,
        REPLAY,
        MALFORMED,
        UNKNOWN_KIND,
        NOT_ADMITTED,
        HANDSHAKE_RATE,
        MESSAGE_RATE,
        UPLOAD_CAP,
        NO_LINK,
        LINKS_FULL,
        HANDSHAKES_FULL,
        HISTORY_FULL,
        DIRECTORY_FULL
    }

    private final long[] counts = new long[Cause.values().length];

    public void count(Cause cause) {
        counts[cause.ordinal()]++;
    }

    public Map<String, Long> byName() {
        Map<String, Long> named = new LinkedHashMap<>();
        for (Cause cause : Cause.values()) {
            named.put("peer_" + cause.name().toLowerCase(Locale.ROOT), counts[cause.ordinal()]);
        }
        return named;
    }
}
