package org.mendcast.engine.si;

import org.mendcast.engine.psi.Section;

/** Tells a section that is news from one that a carousel repeats. */
final class SeenSections {
    /** Eight days take about 100 sections a service. A section that is forgotten is merely decoded again. */
    private static final int MAX_SECTIONS = 32_768;

    private final BoundedMap<Long, Integer> crcs = new BoundedMap<>(MAX_SECTIONS);

    /** {@code scope} tells apart tables whose headers are alike. */
    boolean isNew(int scope, byte[] section, int length) {
        long key = (long) scope << 32
                | (long) Section.tableId(section) << 24
                | (long) Section.tableIdExtension(section) << 8
                | Section.number(section);
        int crc = Section.crcField(section, length);
        Integer former = crcs.put(key, crc);
        return former == null || former != crc;
    }

    long evictions() {
        return crcs.evictions();
    }
}
