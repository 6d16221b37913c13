package org.mendcast.engine.conceal.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.mendcast.engine.ts.Clock90kHz;

/** How much was concealed, and how often a bound was reached. */
public final class ConcealmentCounts {
    /** The bounds of the stage. Each says at its definition what happens when it is reached. */
    enum Limit {
        PES_SIZE,
        LOOKAHEAD,
        OUTAGE_LENGTH,
        TRACKS,
        INTERLEAVING,
        SUSPECT_JOINS
    }

    private final long[] overflows = new long[Limit.values().length];
    private double pictureTicks;
    private double soundTicks;

    /** How long the first picture track was wholly or partly a repeat. */
    public Duration picture() {
        return Duration.ofNanos(Clock90kHz.toNanos(Math.round(pictureTicks)));
    }

    /** How long silence stood in for the first sound track. */
    public Duration sound() {
        return Duration.ofNanos(Clock90kHz.toNanos(Math.round(soundTicks)));
    }

    public Map<String, Long> overflows() {
        Map<String, Long> counts = new HashMap<>();
        for (Limit limit : Limit.values()) {
            counts.put("conceal_" + limit.name().toLowerCase(Locale.ROOT), overflows[limit.ordinal()]);
        }
        return counts;
    }

    void count(Limit limit) {
        overflows[limit.ordinal()]++;
    }

    void addPicture(double ticks) {
        pictureTicks += ticks;
    }

    void addSound(double ticks) {
        soundTicks += ticks;
    }
}
