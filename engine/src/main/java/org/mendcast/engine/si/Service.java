package org.mendcast.engine.si;

import java.util.Optional;
import org.mendcast.engine.psi.ProgramMap;

/**
 * A program of the PAT, with all that the other tables have said of it. Texts are empty where they said nothing.
 *
 * @param number the logical channel number, or ATSC's virtual channel such as {@code 5.1}
 * @param hidden the broadcaster asks receivers not to list it
 * @param videoCodec in the HDHomeRun's spelling
 * @param audioCodec in the HDHomeRun's spelling
 * @param program empty until its PMT arrives, which in a PID-filtered capture is never
 */
public record Service(
        int transportStreamId,
        int programNumber,
        String name,
        String number,
        Kind kind,
        boolean highDefinition,
        boolean scrambled,
        boolean hidden,
        String videoCodec,
        String audioCodec,
        Optional<ProgramMap> program) {

    /** What there is to watch or hear. */
    public enum Kind {
        TELEVISION,
        RADIO,
        OTHER
    }
}
