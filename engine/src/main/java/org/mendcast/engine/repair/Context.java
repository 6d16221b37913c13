package org.mendcast.engine.repair;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** What all the channels of a household share. */
final class Context {
    final Links links;
    final Uplink uplink;
    final SplittableRandom random;
    final Map<PeerId, Peer> peers = new LinkedHashMap<>();
    Redundancy redundancy = Redundancy.ADAPTIVE;
    /** Hears of each bug that a channel has recovered from. */
    Consumer<Throwable> faultListener = Context::rethrow;

    long maxDelayNanos;
    long outageLimitNanos;
    boolean asksForStandby;

    /** The latest time that was passed in, for the calls that take none. */
    long nowNanos;

    private final long[] overflows = new long[Overflow.values().length];
    private int lastRequestId;

    Context(Links links, long seed) {
        this.links = links;
        uplink = new Uplink(links, () -> count(Overflow.UPLINK_QUEUE, 1));
        random = new SplittableRandom(seed);
        lastRequestId = random.nextInt(1 << 16);
    }

    /** How often a channel with work to do looks at it. */
    long tickNanos() {
        return Spans.clamp(maxDelayNanos / 80, Spans.nanos(4), Spans.nanos(20));
    }

    /** How long after a pass an arriving block starts the next. A pass costs most for being the first after a sleep. */
    long shortestTickNanos() {
        return Spans.clamp((maxDelayNanos - Spans.nanos(1_000)) / 20, tickNanos() / 2, Spans.nanos(50));
    }

    /** The same as {@link #tickNanos} while blocks keep coming, each of which is a tick too. */
    long longestTickNanos() {
        return Spans.clamp(maxDelayNanos / 20 - Spans.nanos(10), tickNanos() * 5 / 2, Spans.nanos(90));
    }

    /** The last tick at which a block can leave in time. */
    long deadlineNanos(Block block) {
        return block.arrivalNanos + maxDelayNanos - longestTickNanos();
    }

    int nextRequestId() {
        lastRequestId = (lastRequestId + 1) & 0xFFFF;
        return lastRequestId;
    }

    @SuppressWarnings("EnumOrdinal")
    void count(Overflow bound, long times) {
        overflows[bound.ordinal()] += times;
    }

    Map<String, Long> overflows() {
        Map<String, Long> named = new LinkedHashMap<>();
        for (Overflow bound : Overflow.values()) {
            named.put("repair_" + bound.name().toLowerCase(Locale.ROOT), overflows[named.size()]);
        }
        return named;
    }

    private static void rethrow(Throwable fault) {
        if (fault instanceof Error error) {
            throw error;
        }
        throw (RuntimeException) fault;
    }
}
