package org.mendcast.engine.frames;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Counts each time that a limit was hit or a message thrown away. */
final class Overflows {
    enum Limit {
        /** The oldest blocks were forgotten before their time. */
        HISTORY,
        /** The oldest blocks were released before their deadline. */
        HELD,
        /** A stretch of a stream was let through unexamined. */
        EXAMINATIONS,
        /** A listing had too many parts or stood for too many bytes, and was refused. */
        LISTING,
        /** A linked member is not asked whether it could help. */
        CONTACTS,
        /** A member's request was ignored. */
        REQUEST_RATE,
        /** A message was malformed, or of a later version. */
        UNREADABLE,
        /** The index of a recording was thinned. */
        INDEX
    }

    private final Map<Limit, Long> counts = new EnumMap<>(Limit.class);

    void count(Limit limit) {
        counts.merge(limit, 1L, Long::sum);
    }

    Map<String, Long> byName() {
        Map<String, Long> named = new TreeMap<>();
        for (Limit limit : Limit.values()) {
            named.put("frames_" + limit.name().toLowerCase(Locale.ROOT), counts.getOrDefault(limit, 0L));
        }
        return named;
    }
}
