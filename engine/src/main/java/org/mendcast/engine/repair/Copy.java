package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;

/** What one aerial or helper has of a stretch of time, and the program for any blocks that it founds. */
record Copy(Strip strip, long fromTicks, long toTicks, ProgramMap program) {
    boolean overlaps(long otherFromTicks, long otherToTicks) {
        return fromTicks <= otherToTicks && otherFromTicks <= toTicks;
    }
}
