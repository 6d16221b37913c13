package org.mendcast.engine.si;

import java.time.Duration;
import java.time.InstantSource;
import org.mendcast.engine.psi.Section;

/**
 * How a multiplex's event tables are to be read. South America's ISDB-T uses DVB's tables with another character table,
 * other genres and ratings, and local time. Only its network information table gives it away.
 */
final class Dialect {
    static final int TIME_PID = 0x14;

    private static final int TIME_AND_DATE = 0x70;
    private static final int TIME_OFFSET = 0x73;
    /** ABNT NBR 15603-2 prescribes UTC-3 for all Brazil. Other countries send their own time, and do not say so. */
    private static final long BRASILIA_SECONDS = -3 * 3600;

    private static final long ZONE_STEP_SECONDS = 1800;
    private static final long CLOCK_TOLERANCE_SECONDS = 600;
    private static final long FURTHEST_ZONE_SECONDS = 9 * 3600;
    /** ISDB repeats its network table every second, and its time every five. */
    private static final Duration NETWORK_WAIT = Duration.ofSeconds(2);

    private static final Duration TIME_WAIT = Duration.ofSeconds(7);

    private final DvbText text;
    private final InstantSource clock;
    private final Runnable onChange;
    private boolean networkSeen;
    private boolean timeSeen;
    private boolean isdb;
    private long isdbOffsetSeconds = BRASILIA_SECONDS;

    Dialect(DvbText text, InstantSource clock, Runnable onChange) {
        this.text = text;
        this.clock = clock;
        this.onChange = onChange;
    }

    boolean isIsdb() {
        return isdb;
    }

    DvbText text() {
        return isdb ? text.forIsdb() : text;
    }

    /** How far the tables' times are ahead of UTC. */
    long offsetSeconds() {
        return isdb ? isdbOffsetSeconds : 0;
    }

    /** How long after tuning the tables that are still missing should have come. */
    Duration settlingTime() {
        if (!networkSeen) {
            return NETWORK_WAIT;
        }
        return isdb && !timeSeen ? TIME_WAIT : Duration.ZERO;
    }

    void onNetworkSection(byte[] section, int length) {
        if (Section.tableId(section) == Nit.TABLE_ID && Section.isCurrent(section, length)) {
            networkSeen = true;
            if (!isdb && Nit.isInternationalIsdb(section, length)) {
                isdb = true;
                onChange.run();
            }
        }
    }

    /** A broadcast clock that is whole half hours from ours gives the zone. Any other is wrong, or was recorded. */
    void onTimeSection(byte[] section, int length) {
        int tableId = Section.tableId(section);
        if (tableId != TIME_AND_DATE && tableId != TIME_OFFSET) {
            return;
        }
        FieldReader in = new FieldReader(section).slice(length);
        in.skip(3); // table_id 8, flags 4, section_length 12
        DvbTime.instant(in).ifPresent(sent -> {
            timeSeen = true;
            long aheadSeconds = sent.getEpochSecond() - clock.instant().getEpochSecond();
            long zoneSeconds = Math.round((double) aheadSeconds / ZONE_STEP_SECONDS) * ZONE_STEP_SECONDS;
            if (Math.abs(zoneSeconds) <= FURTHEST_ZONE_SECONDS
                    && Math.abs(aheadSeconds - zoneSeconds) <= CLOCK_TOLERANCE_SECONDS
                    && zoneSeconds != isdbOffsetSeconds) {
                isdbOffsetSeconds = zoneSeconds;
                if (isdb) {
                    onChange.run();
                }
            }
        });
    }
}
