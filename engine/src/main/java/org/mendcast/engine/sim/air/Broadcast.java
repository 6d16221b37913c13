package org.mendcast.engine.sim.air;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.mendcast.engine.ts.TsPacket;

/** What is on the air: one program at a constant rate. */
public record Broadcast(Kind kind, int bitsPerSecond, Set<Quirk> quirks) {
    public static final int PROGRAM_NUMBER = 1;
    static final int MIN_BITS_PER_SECOND = 8_000;
    static final int MAX_BITS_PER_SECOND = 40_000_000;

    /** Which streams the program has. */
    public enum Kind {
        /** Video with filler, audio with silences, and sparse subtitles. */
        TELEVISION,
        /** One video stream, which is the case that BooSTER's bitmaps describe. */
        VIDEO_ONLY,
        /** One audio stream with silences. */
        RADIO
    }

    public Broadcast {
        if (bitsPerSecond < MIN_BITS_PER_SECOND || bitsPerSecond > MAX_BITS_PER_SECOND) {
            throw new IllegalArgumentException("A broadcast has 8 kbit/s to 40 Mbit/s, not " + bitsPerSecond);
        }
        quirks = Set.copyOf(quirks);
    }

    public static Broadcast television(int bitsPerSecond) {
        return new Broadcast(Kind.TELEVISION, bitsPerSecond, Set.of());
    }

    public static Broadcast videoOnly(int bitsPerSecond) {
        return new Broadcast(Kind.VIDEO_ONLY, bitsPerSecond, Set.of());
    }

    public static Broadcast radio(int bitsPerSecond) {
        return new Broadcast(Kind.RADIO, bitsPerSecond, Set.of());
    }

    public Broadcast with(Quirk... more) {
        Set<Quirk> all = EnumSet.noneOf(Quirk.class);
        all.addAll(quirks);
        all.addAll(Arrays.asList(more));
        return new Broadcast(kind, bitsPerSecond, all);
    }

    boolean has(Quirk quirk) {
        return quirks.contains(quirk);
    }

    /** How long one packet takes on the air. */
    long packetNanos() {
        return TsPacket.SIZE * 8 * 1_000_000_000L / bitsPerSecond;
    }
}
