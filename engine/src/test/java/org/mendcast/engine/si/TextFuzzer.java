package org.mendcast.engine.si;

import java.util.Arrays;
import org.mendcast.engine.psi.Sections;
import org.mendcast.engine.tuner.TunerText;

/** DVB and ATSC strings, and text from tuners. What comes out must be fit to print. */
public final class TextFuzzer {
    public static void fuzzerTestOneInput(byte[] bytes) {
        requirePrintable(DvbText.STANDARD.decode(bytes, 0, bytes.length));
        byte[] section = Sections.build(0, 0, 0, Arrays.copyOf(bytes, Math.min(bytes.length, 4000)));
        AtscText.parse(FieldReader.ofBody(section, section.length)).forEach(each -> requirePrintable(each.text()));
        requirePrintable(TunerText.oneLine(TunerText.decode(bytes)));
    }

    private static void requirePrintable(String text) {
        if (text.codePoints()
                .anyMatch(each -> each != '\n' && Character.isISOControl(each)
                        || Character.getType(each) == Character.SURROGATE)) {
            throw new AssertionError("unprintable: " + text.codePoints().boxed().toList());
        }
    }
}
