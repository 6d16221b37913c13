package org.mendcast.engine.repair;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.mendcast.engine.merge.Certainty;
import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Strip;
import org.mendcast.engine.psi.ProgramMap;

/** What one aerial or helper has of a stretch of time, and the program for any blocks that it founds. */
record Copy(Strip strip, long fromTicks, long toTicks, ProgramMap program, Source source) {
    enum Source {
        /** In the end nothing of it may be left out. */
        FIRST_AERIAL,
        OTHER_AERIAL,
        /** Another aerial, where the first has already delivered beyond the copy. */
        OVERTAKEN_AERIAL,
        HELPER;

        /** Whether it may bring what comes after the timeline's end while an aerial is about to. */
        boolean mayLead() {
            return this == FIRST_AERIAL || this == OTHER_AERIAL;
        }
    }

    /** What some copies of one source prove between them. The longest is taken first, to give the others a hold. */
    static Copy union(List<Copy> copies, Merger merger) {
        Copy longest = Collections.max(copies, Comparator.comparingInt(copy -> copy.strip.size()));
        Strip union = new Strip(2 * longest.strip.size());
        for (int i = 0; i < longest.strip.size(); i++) {
            if (!longest.strip.isFence(i)) {
                union.addAll(longest.strip, i, i + 1);
            }
        }
        long fromTicks = longest.fromTicks;
        long toTicks = longest.toTicks;
        for (Copy copy : copies) {
            merger.merge(union, 0, copy.strip, pid -> true, Certainty.PROVEN);
            fromTicks = Math.min(fromTicks, copy.fromTicks);
            toTicks = Math.max(toTicks, copy.toTicks);
        }
        return new Copy(union, fromTicks, toTicks, longest.program, longest.source);
    }

    Copy overtaken() {
        return new Copy(strip, fromTicks, toTicks, program, Source.OVERTAKEN_AERIAL);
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
