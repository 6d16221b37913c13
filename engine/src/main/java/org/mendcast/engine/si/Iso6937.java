package org.mendcast.engine.si;

import java.text.Normalizer;

/** DVB's default character table (EN 300 468, figure A.1), in which an accent comes before its letter. */
final class Iso6937 {
    private static final int UPPER_HALF_START = 0xA0;
    private static final char UNUSED = '\0';
    private static final String UPPER_HALF = "\u00A0¡¢£€¥#§¤‘“«←↑→↓"
            + "°±²³×µ¶·÷’”»¼½¾¿"
            + "\0\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030A\u0327\0\u030B\u0328\u030C"
            + "―¹®©™♪¬¦\0\0\0\0⅛⅜⅝⅞"
            + "ΩÆĐªĦ\0ĲĿŁØŒºÞŦŊŉ"
            + "ĸæđðħıĳŀłøœßþŧŋ\u00AD";
    private static final int ACCENT_ROW = 0xC0 - UPPER_HALF_START;
    private static final String SPACING_ACCENTS = " `´^~¯˘˙¨¨˚¸ ˝˛ˇ";

    private Iso6937() {}

    static String decode(byte[] bytes, int from, int end) {
        StringBuilder out = new StringBuilder(end - from);
        char accent = UNUSED;
        for (int at = from; at < end; at++) {
            int code = bytes[at] & 0xFF;
            char character = code < UPPER_HALF_START ? (char) code : UPPER_HALF.charAt(code - UPPER_HALF_START);
            if (code >> 4 == 0xC) {
                accent = character;
                continue;
            }
            boolean accentAlone = accent != UNUSED && character == ' ';
            out.append(accentAlone ? SPACING_ACCENTS.charAt(UPPER_HALF.indexOf(accent) - ACCENT_ROW) : character);
            if (accent != UNUSED && Character.isLetter(character)) {
                // Latvian ģ wears its cedilla on top, and is sent with an acute.
                out.append(character == 'g' && accent == '\u0301' ? '\u0327' : accent);
            }
            accent = UNUSED;
        }
        return Normalizer.normalize(out, Normalizer.Form.NFC);
    }
}
