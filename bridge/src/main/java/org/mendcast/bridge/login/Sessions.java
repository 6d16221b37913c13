package org.mendcast.bridge.login;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** The browsers that are signed in. They are held in memory only, so a restart signs everyone out. */
final class Sessions {
    /** Beyond this the one that was used longest ago ends. */
    static final int MAX_SESSIONS = 64;

    static final Duration LIFETIME = Duration.ofDays(30);

    private final LongSupplier nanoTime;
    private final Map<String, Long> startNanosByDigest = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
    private long evictions;

    Sessions(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    synchronized String start() {
        if (startNanosByDigest.size() == MAX_SESSIONS) {
            startNanosByDigest.remove(startNanosByDigest.keySet().iterator().next());
            evictions++;
        }
        String session = Secrets.newToken();
        startNanosByDigest.put(Secrets.digest(session), nanoTime.getAsLong());
        return session;
    }

    synchronized boolean isOpen(String session) {
        Long startNanos = startNanosByDigest.get(Secrets.digest(session));
        return startNanos != null && nanoTime.getAsLong() - startNanos < LIFETIME.toNanos();
    }

    synchronized void end(String session) {
        startNanosByDigest.remove(Secrets.digest(session));
    }

    synchronized void endAll() {
        startNanosByDigest.clear();
    }

    synchronized long evictions() {
        return evictions;
    }
}
