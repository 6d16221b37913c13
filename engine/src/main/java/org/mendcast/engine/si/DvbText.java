package org.mendcast.engine.si;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Decodes DVB strings, whose first bytes may select a character table (EN 300 468, Annex A). */
public final class DvbText {
    /** Reads strings as the standard says. */
    public static final DvbText STANDARD = new DvbText(null, false);

    private static final DvbText ISDB = new DvbText(Charset.forName("ISO-8859-15"), false);
    private static final int FIRST_CHARACTER = 0x20;
    private static final int ISO_8859_BY_NUMBER = 0x10;
    private static final int COMPRESSED = 0x1F;
    private static final int LINE_BREAK = 0x8A;
    /** Tables of several bytes a character keep the control codes at U+E080 to U+E09F. */
    private static final int WIDE_CONTROL_BASE = 0xE000;

    /** Null stands for ISO 6937, which the JDK lacks. */
    private final @Nullable Charset unmarkedTable;

    private final boolean forced;

    private DvbText(@Nullable Charset unmarkedTable, boolean forced) {
        this.unmarkedTable = unmarkedTable;
        this.forced = forced;
    }

    /**
     * For a multiplex that breaks the standard. A name such as {@code ISO-8859-7} is the table of strings that select
     * none. With {@code !} after it, it also replaces the table that a string selects.
     *
     * @throws IllegalArgumentException if there is no such table
     */
    public static DvbText overriding(String tableName) {
        boolean forced = tableName.strip().endsWith("!");
        String name = tableName.replace("!", "").strip();
        if (name.toUpperCase(Locale.ROOT).matches("ISO[-_ ]?6937")) {
            return new DvbText(null, forced);
        }
        try {
            return new DvbText(Charset.forName(name), forced);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "'" + name + "' is not a character table. Use a name such as ISO-8859-7, ISO-6937 or UTF-8.", e);
        }
    }

    /** South America's ISDB-T has ISO 8859-15 where DVB has ISO 6937. A table that was chosen for it stays. */
    DvbText forIsdb() {
        return equals(STANDARD) ? ISDB : this;
    }

    /** The text, or nothing if it is compressed or in a table that is not known. */
    String decode(byte[] bytes, int from, int end) {
        return TextCleaner.clean(decodeRaw(bytes, from, end));
    }

    /** Decodes a text that came in pieces. Each has its own selector, and a cut may fall inside a character. */
    String decode(List<byte[]> pieces) {
        StringBuilder text = new StringBuilder();
        ByteArrayOutputStream run = new ByteArrayOutputStream();
        byte[] selector = {};
        for (byte[] piece : pieces) {
            if (piece.length == 0) {
                continue;
            }
            int size = Math.min(piece.length, selectorSize(piece[0] & 0xFF));
            if (!Arrays.equals(selector, 0, selector.length, piece, 0, size)) {
                text.append(decodeRaw(run.toByteArray(), 0, run.size()));
                selector = Arrays.copyOf(piece, size);
                run.reset();
                run.writeBytes(selector);
            }
            run.write(piece, size, piece.length - size);
        }
        return TextCleaner.clean(text + decodeRaw(run.toByteArray(), 0, run.size()));
    }

    private String decodeRaw(byte[] bytes, int from, int end) {
        if (from >= end) {
            return "";
        }
        int selector = bytes[from] & 0xFF;
        int start = from + selectorSize(selector);
        if (start >= end || selector == COMPRESSED) {
            return "";
        }
        Charset table = unmarkedTable;
        if (start > from && !forced) {
            table = selectedTable(selector, bytes[start - 1] & 0xFF);
            if (table == null) {
                return "";
            }
        }
        String text = table == null ? Iso6937.decode(bytes, start, end) : new String(bytes, start, end - start, table);
        return withoutControlCodes(text);
    }

    private static int selectorSize(int first) {
        return switch (first) {
            case ISO_8859_BY_NUMBER -> 3;
            case COMPRESSED -> 2;
            default -> first < FIRST_CHARACTER ? 1 : 0;
        };
    }

    /** Tables A.3 and A.4. */
    private static @Nullable Charset selectedTable(int selector, int lastSelectorByte) {
        return switch (selector) {
            case 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x09, 0x0A, 0x0B -> iso8859(selector + 4);
            case ISO_8859_BY_NUMBER -> iso8859(lastSelectorByte);
            case 0x11, 0x14 -> UTF_16BE; // 0x14 is the Big5 subset of ISO/IEC 10646, coded alike
            case 0x12 -> ifPresent("EUC-KR");
            case 0x13 -> ifPresent("GBK");
            case 0x15 -> UTF_8;
            default -> null;
        };
    }

    private static @Nullable Charset iso8859(int part) {
        return switch (part) {
            case 10 -> Latin8859.NORDIC;
            case 11 -> ifPresent("x-iso-8859-11");
            case 14 -> Latin8859.CELTIC;
            default -> part >= 1 && part <= 16 && part != 12 ? ifPresent("ISO-8859-" + part) : null;
        };
    }

    private static @Nullable Charset ifPresent(String name) {
        return Charset.isSupported(name) ? Charset.forName(name) : null;
    }

    /** Table A.1: of the control codes, only the line break means anything in plain text. */
    private static String withoutControlCodes(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); at++) {
            char character = text.charAt(at);
            int code = character >> 8 == WIDE_CONTROL_BASE >> 8 ? character - WIDE_CONTROL_BASE : character;
            if (code == LINE_BREAK) {
                out.append('\n');
            } else if (code < 0x80 || code > 0x9F) {
                out.append(character);
            }
        }
        return out.toString();
    }
}
