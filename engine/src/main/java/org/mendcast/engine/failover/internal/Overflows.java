package org.mendcast.engine.failover.internal;

import java.util.Map;

/** How often the bounds of one channel's sources were reached. */
final class Overflows {
    /** Too many packets came before a tuner's first tables: the oldest were dropped. */
    long earlyPackets;

    /** A backlog outgrew its memory: its oldest blocks were forgotten early. */
    long backlog;

    Map<String, Long> byName() {
        return Map.of("source_early_packets", earlyPackets, "source_backlog", backlog);
    }
}
