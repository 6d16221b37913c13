package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;

/** What one aerial or helper has of a stretch of time, and the program for any blocks that it founds. */
record Copy(Strip strip, long fromTicks, long toTicks, ProgramMap program, Source source) {
    enum Source {
        /** In the end nothing of it may be left out. */
        FIRST_AERIAL,
        OTHER_AERIAL,
        HELPER
    }

    Copy as(Source other) {
        return new Copy(strip, fromTicks, toTicks, program, other);
    }

    /** Whether some of its times are every receiver's, and not only near the truth. */
    boolean hasExactTime() {
        for (int i = 0; i < strip.size(); i++) {
            if (Stamp.isExact(strip.stamp(i))) {
                return true;
            }
        }
        return false;
    }

    boolean endsExactly() {
        return strip.size() > 0 && Stamp.isExact(strip.stamp(strip.size() - 1));
    }

    /** The last known time at or before an entry. */
    long ticksBefore(int index) {
        for (int i = index; i >= 0; i--) {
            if (strip.stamp(i) != Stamp.NONE) {
                return Stamp.ticks(strip.stamp(i));
            }
        }
        return fromTicks;
    }

    /** The first known time after an entry. */
    long ticksAfter(int index) {
        for (int i = index + 1; i < strip.size(); i++) {
            if (strip.stamp(i) != Stamp.NONE) {
                return Stamp.ticks(strip.stamp(i));
            }
        }
        return toTicks;
    }

    /** The part up to the first known time at or after {@code ticks}. */
    Copy through(long ticks) {
        for (int i = 1; i < strip.size() - 1; i++) {
            if (strip.stamp(i) != Stamp.NONE && Stamp.ticks(strip.stamp(i)) >= ticks) {
                Strip part = new Strip(i + 1);
                part.addAll(strip, 0, i + 1);
                return new Copy(part, fromTicks, Stamp.ticks(strip.stamp(i)), program, source);
            }
        }
        return this;
    }
}
