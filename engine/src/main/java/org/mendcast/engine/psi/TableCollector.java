package org.mendcast.engine.psi;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Collects the sections of one table, at most 256. A change is told by content, because spliced and remultiplexed
 * streams change tables without changing the version.
 */
public final class TableCollector {
    private byte[] @Nullable [] sections = new byte[0][];
    private int identity = -1;
    private int missing;

    /** Takes a {@link Section#isCurrent current} section, and tells whether the table is now whole and different. */
    public boolean add(byte[] section, int length) {
        int number = Section.number(section);
        int last = Section.lastNumber(section);
        if (number > last) {
            return false;
        }
        int sectionIdentity = Section.tableIdExtension(section) << 13 | Section.version(section) << 8 | last;
        if (sectionIdentity != identity) {
            identity = sectionIdentity;
            sections = new byte[last + 1][];
            missing = last + 1;
        }
        byte[] held = sections[number];
        if (held == null) {
            missing--;
        } else if (Arrays.equals(held, 0, held.length, section, 0, length)) {
            return false;
        }
        sections[number] = Arrays.copyOf(section, length);
        return missing == 0;
    }

    public boolean isWhole() {
        return identity >= 0 && missing == 0;
    }

    /** The sections held so far, in order. They must not be changed. */
    public List<byte[]> sections() {
        return Arrays.stream(sections).filter(Objects::nonNull).toList();
    }
}
