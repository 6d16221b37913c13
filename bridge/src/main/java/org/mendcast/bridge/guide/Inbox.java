package org.mendcast.bridge.guide;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.engine.si.GuideEvent;

/** Carries events from under the engine lock to the thread that files them. */
final class Inbox {
    /** The richest multiplexes bring some 250 events a second. More are dropped and counted, and come again later. */
    private static final int MAX_EVENTS = 20_000;

    private final AtomicLong dropped;
    private Map<Integer, List<GuideEvent>> byLineupId = new HashMap<>();
    private int count;

    Inbox(AtomicLong dropped) {
        this.dropped = dropped;
    }

    synchronized void add(int lineupId, GuideEvent event) {
        if (count >= MAX_EVENTS) {
            dropped.incrementAndGet();
            return;
        }
        count++;
        byLineupId.computeIfAbsent(lineupId, unused -> new ArrayList<>()).add(event);
    }

    synchronized Map<Integer, List<GuideEvent>> take() {
        Map<Integer, List<GuideEvent>> taken = byLineupId;
        byLineupId = new HashMap<>();
        count = 0;
        return taken;
    }
}
