package org.mendcast.engine.conceal.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.picture.internal.CodedFrame;
import org.mendcast.engine.picture.internal.SliceHeader;

/** One frame's place in the order of decoding, and what was received of it. */
final class FrameSlot<H extends SliceHeader<H>> {
    static final long UNKNOWN = Long.MIN_VALUE;

    final long dtsTicks;

    /** Null if all of it was lost. */
    final @Nullable CodedFrame<H> frame;

    /** None, one, or one for each field. */
    final List<PesUnit> units;

    long ptsTicks;

    /** Nothing before it can serve as its reference. */
    boolean unrelated;

    FrameSlot(long dtsTicks) {
        this.dtsTicks = dtsTicks;
        ptsTicks = UNKNOWN;
        frame = null;
        units = List.of();
    }

    FrameSlot(CodedFrame<H> frame, List<PesUnit> units) {
        this.frame = frame;
        this.units = units;
        dtsTicks = units.get(0).requireStamp().decodeTicks();
        ptsTicks = units.get(0).requireStamp().presentTicks();
    }

    /** Null unless its headers came. */
    @Nullable
    CodedFrame<H> readable() {
        return frame != null && frame.isReadable() ? frame : null;
    }

    boolean isKey() {
        return frame != null && frame.isKey();
    }

    boolean isWholeKey() {
        return frame != null && frame.isKey() && frame.isWhole();
    }

    boolean isIntact() {
        return units.stream().allMatch(PesUnit::isIntact);
    }

    int bytes() {
        return units.stream().mapToInt(unit -> unit.packets().length).sum();
    }
}
