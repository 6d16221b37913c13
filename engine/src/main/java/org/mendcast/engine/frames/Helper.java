package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Message.Offer;
import org.mendcast.engine.frames.Message.Pair;
import org.mendcast.engine.frames.Message.Query;
import org.mendcast.engine.ts.Clock90kHz;

/** Another receiver as one channel sees it: which streams it was shown to share, and how it has answered since. */
final class Helper {
    /** A stream that fails this often in a row has to be proven anew. */
    private static final int MAX_STRIKES = 6;

    /** Two probes may go unanswered, even at their slowest. */
    private static final long PROOF_LIFE_NANOS = 200_000_000_000L;

    /** Only the latest matter, so the oldest makes room. */
    private static final int MAX_DIFFERENCES = 32;

    /** How near to a difference in any of its streams a helper is still not believed. */
    private static final long DOUBT_TICKS = Clock90kHz.fromMillis(200);

    private static final long LEAST_TIMEOUT_NANOS = 50_000_000;
    private static final long LONGEST_TIMEOUT_NANOS = 1_000_000_000;

    /** Carries a query to the helper. The reply must not come before the call has returned. */
    @FunctionalInterface
    interface Line {
        void send(Query query, long nowNanos);
    }

    /** One of the helper's streams, which has the same frames as one of the household's. */
    static final class Source {
        final Helper helper;
        final int channel;
        final Pair pair;
        private final long provenNanos;
        private int strikes;

        /** The window last seen to differ, until one is seen to agree. */
        private @Nullable Difference difference;

        private Source(Helper helper, int channel, Pair pair, long provenNanos) {
            this.helper = helper;
            this.channel = channel;
            this.pair = pair;
            this.provenNanos = provenNanos;
        }

        int strikes() {
            return strikes;
        }

        void onUseful() {
            strikes = 0;
            difference = null;
        }

        void onUseless() {
            strikes++;
            helper.wantsProof |= strikes == MAX_STRIKES / 2;
        }
    }

    private record Difference(int clockPid, long fromTicks, long toTicks) {}

    private final Line line;
    private final IntSupplier ids;
    private final Map<Integer, Source> sources = new HashMap<>();
    private final ArrayDeque<Difference> differences = new ArrayDeque<>();
    private long roundTripNanos;
    private boolean wantsProof;

    Helper(Line line, IntSupplier ids) {
        this.line = line;
        this.ids = ids;
    }

    /** Streams that the offer leaves out stay proven for a while: they may just be silent or black. */
    void onOffer(Offer offer, long nowNanos) {
        sources.values().removeIf(source -> nowNanos - source.provenNanos >= PROOF_LIFE_NANOS);
        for (Pair pair : offer.pairs()) {
            sources.put(pair.askerPid(), new Source(this, offer.channel(), pair, nowNanos));
        }
    }

    @Nullable
    Source source(int pid, long nowNanos) {
        Source source = sources.get(pid);
        return source != null && isValid(source, nowNanos) ? source : null;
    }

    boolean isProven(long nowNanos) {
        return sources.values().stream().anyMatch(source -> isValid(source, nowNanos));
    }

    void forget() {
        sources.clear();
    }

    void onRefusal() {
        wantsProof = true;
    }

    /** Whether answers since the last call suggest that the proof is out of date. */
    boolean takeWishForProof() {
        boolean wanted = wantsProof;
        wantsProof = false;
        return wanted;
    }

    void onDifference(Source source, Window window) {
        if (differences.size() == MAX_DIFFERENCES) {
            differences.removeFirst();
        }
        source.difference = new Difference(window.clockPid, window.fromTicks, window.toTicks);
        differences.addLast(source.difference);
    }

    /** Whether any stream of the program was seen to differ at about this time, or was given up for it. */
    boolean differsNear(Window window) {
        return sources.values().stream()
                        .anyMatch(source -> source.strikes >= MAX_STRIKES
                                && source.difference != null
                                && source.difference.clockPid() == window.clockPid)
                || differences.stream()
                        .anyMatch(difference -> difference.clockPid() == window.clockPid
                                && Ticks.isBefore(window.fromTicks, difference.toTicks() + DOUBT_TICKS)
                                && Ticks.isBefore(difference.fromTicks(), window.toTicks + DOUBT_TICKS));
    }

    int nextId() {
        return ids.getAsInt();
    }

    void send(Query query, long nowNanos) {
        line.send(query, nowNanos);
    }

    void onRoundTrip(long nanos) {
        roundTripNanos = roundTripNanos == 0 ? nanos : (7 * roundTripNanos + nanos) / 8;
    }

    long roundTripNanos() {
        return roundTripNanos;
    }

    long timeoutNanos() {
        return Math.min(LONGEST_TIMEOUT_NANOS, LEAST_TIMEOUT_NANOS + 3 * roundTripNanos / 2);
    }

    private static boolean isValid(Source source, long nowNanos) {
        return source.strikes < MAX_STRIKES && nowNanos - source.provenNanos < PROOF_LIFE_NANOS;
    }
}
