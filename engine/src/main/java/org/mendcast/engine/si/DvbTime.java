package org.mendcast.engine.si;

import java.time.Instant;
import java.util.Optional;

/** Dates as Modified Julian Days and times in BCD, all in UTC (EN 300 468, Annex C). */
final class DvbTime {
    private static final int EPOCH_MJD = 40_587;
    private static final long SECONDS_PER_DAY = 86_400;

    private DvbTime() {}

    /** Reads 40 bits; empty for "undefined", which is all ones. */
    static Optional<Instant> instant(FieldReader in) {
        int mjd = in.u16();
        int seconds = seconds(in);
        // The 16 bits run out in April 2038. No broadcast is older than 1970, so such days lie after that.
        int epochDay = (mjd - EPOCH_MJD) & 0xFFFF;
        return seconds < 0 || seconds > SECONDS_PER_DAY || mjd == 0
                ? Optional.empty()
                : Optional.of(Instant.ofEpochSecond(epochDay * SECONDS_PER_DAY + seconds));
    }

    /** Reads hours, minutes and seconds; -1 if they are not BCD. */
    static int seconds(FieldReader in) {
        int total = 0;
        boolean valid = true;
        for (int field = 0; field < 3; field++) {
            int bcd = in.u8();
            valid &= bcd >> 4 <= 9 && (bcd & 0x0F) <= 9;
            total = total * 60 + (bcd >> 4) * 10 + (bcd & 0x0F);
        }
        return valid ? total : -1;
    }
}
