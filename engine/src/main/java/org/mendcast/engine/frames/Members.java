package org.mendcast.engine.frames;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Probe;
import org.mendcast.engine.frames.Message.Request;
import org.mendcast.engine.link.PeerId;

/** The linked members, as many as the group allows, and how much work each may still ask for. */
final class Members {
    /** Only a hub has more links than this. It asks the oldest of them. */
    private static final int MAX_CONTACTS = 32;

    /** Work is measured in bytes handed out. A member may have several times what a fast channel holds. */
    private static final long WORK_PER_SECOND = 6 << 20;

    private static final long SURVEY_WORK = 16 << 10;
    private static final long SEARCH_WORK = 256 << 10;
    private static final long BURST_NANOS = 2_000_000_000;

    private final Overflows overflows;

    /** When each member's work so far would be done at the allowed rate. */
    private final Map<PeerId, Long> busyUntilNanos = new LinkedHashMap<>();

    Members(Overflows overflows) {
        this.overflows = overflows;
    }

    void add(PeerId peer, long nowNanos) {
        if (busyUntilNanos.put(peer, nowNanos) == null && busyUntilNanos.size() > MAX_CONTACTS) {
            overflows.count(Overflows.Limit.CONTACTS);
        }
    }

    void remove(PeerId peer) {
        busyUntilNanos.remove(peer);
    }

    boolean isEmpty() {
        return busyUntilNanos.isEmpty();
    }

    List<PeerId> except(Collection<PeerId> others) {
        return busyUntilNanos.keySet().stream()
                .filter(peer -> !others.contains(peer))
                .limit(MAX_CONTACTS)
                .toList();
    }

    /** Whether the request is from a linked member that is within its rate. */
    boolean admit(PeerId from, Request request, long nowNanos) {
        Long busyNanos = busyUntilNanos.get(from);
        if (busyNanos == null) {
            return false;
        }
        long aheadNanos = Math.max(0, busyNanos - nowNanos);
        if (aheadNanos > BURST_NANOS) {
            overflows.count(Overflows.Limit.REQUEST_RATE);
            return false;
        }
        busyUntilNanos.put(from, nowNanos + aheadNanos + work(request) * 1_000_000_000 / WORK_PER_SECOND);
        return true;
    }

    private static long work(Request request) {
        if (request instanceof Fetch fetch) {
            return Math.max(Wire.MAX_DATA_BYTES, fetch.length());
        }
        return request instanceof Probe probe
                        && (probe.damaged() || !probe.streams().isEmpty())
                ? SEARCH_WORK
                : SURVEY_WORK;
    }
}
