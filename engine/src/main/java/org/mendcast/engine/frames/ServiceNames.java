package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Locale;

/** Compares the names that transmitters give to services. A name only says whom to compare content with. */
public final class ServiceNames {
    private static final int LEAST_COMMON_LETTERS = 3;

    private ServiceNames() {}

    /**
     * How likely two names are to mean one service: {@link Integer#MAX_VALUE} if they differ only in case, accents,
     * punctuation or a closing "HD"; the length of their common beginning if that is half of the shorter or more, as
     * for "BBC ONE Lon" and "BBC One East"; and otherwise 0, as for "Rai 1" and "Rai 2".
     */
    public static int likeness(String one, String other) {
        String first = key(one);
        String second = key(other);
        if (!first.isEmpty() && first.equals(second)) {
            return Integer.MAX_VALUE;
        }
        int shorter = Math.min(first.length(), second.length());
        int common = 0;
        while (common < shorter && first.charAt(common) == second.charAt(common)) {
            common++;
        }
        boolean numberedApart =
                common < shorter && Character.isDigit(first.charAt(common)) && Character.isDigit(second.charAt(common));
        return common >= LEAST_COMMON_LETTERS && 2 * common >= shorter && !numberedApart ? common : 0;
    }

    /** As much of the name as a probe has room for. */
    static String shortened(String name) {
        ByteBuffer bytes = ByteBuffer.allocate(Wire.MAX_NAME_BYTES);
        StandardCharsets.UTF_8.newEncoder().encode(CharBuffer.wrap(name), bytes, true);
        return new String(bytes.array(), 0, bytes.position(), StandardCharsets.UTF_8);
    }

    private static String key(String name) {
        StringBuilder key = new StringBuilder();
        Normalizer.normalize(shortened(name), Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(Character::isLetterOrDigit)
                .forEach(key::appendCodePoint);
        String letters = key.toString();
        return letters.length() > 2 && letters.endsWith("hd") ? letters.substring(0, letters.length() - 2) : letters;
    }
}
