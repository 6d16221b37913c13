package org.mendcast.engine.si;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** One string of a multiple_string_structure (A/65, 6.10). */
record AtscText(String language, String text) {
    private static final int LAST_UNICODE_PAGE = 0x33;
    private static final int UTF_16 = 0x3F;

    /** The strings that can be read, one for each language. */
    static List<AtscText> parse(FieldReader in) {
        List<AtscText> texts = new ArrayList<>();
        for (int strings = in.u8(); strings > 0 && in.has(4); strings--) {
            String language = in.language();
            StringBuilder text = new StringBuilder();
            for (int segments = in.u8(); segments > 0 && in.has(3); segments--) {
                boolean compressed = in.u8() != 0;
                int mode = in.u8();
                byte[] bytes = in.bytes(in.u8());
                if (!compressed) {
                    append(text, mode, bytes);
                }
            }
            String clean = TextCleaner.clean(text.toString());
            if (!clean.isEmpty() && texts.stream().noneMatch(other -> other.language.equals(language))) {
                texts.add(new AtscText(language, clean));
            }
        }
        return texts;
    }

    private static void append(StringBuilder text, int mode, byte[] bytes) {
        if (mode == UTF_16) {
            text.append(new String(bytes, StandardCharsets.UTF_16BE));
        } else if (mode <= LAST_UNICODE_PAGE) {
            for (byte low : bytes) {
                text.append((char) (mode << 8 | low & 0xFF));
            }
        }
    }
}
