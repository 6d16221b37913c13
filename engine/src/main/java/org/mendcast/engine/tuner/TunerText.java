package org.mendcast.engine.tuner;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.OptionalInt;
import java.util.regex.Pattern;

/** Text as tuners send it and as people save their channel lists: in any common encoding, and not always clean. */
public final class TunerText {
    private static final int MAX_LINE_CHARS = 200;
    private static final char BYTE_ORDER_MARK = 0xFEFF;
    private static final Charset WINDOWS_LATIN_1 = Charset.forName("windows-1252");

    /** DVB marks a name's short form with the control codes 0x86 and 0x87 (EN 300 468, table A.1). */
    private static final Pattern INVISIBLE = Pattern.compile("[\\x{80}-\\x{9F}\\x{FEFF}\\x{FFFE}\\x{FFFF}\\p{Cs}]");

    private static final Pattern BREAKS = Pattern.compile("[\\p{Cc}\\p{Z}]+");

    private TunerText() {}

    /** Reads UTF-16 and UTF-8, with or without a byte order mark, and takes anything else for Windows' Latin-1. */
    public static String decode(byte[] bytes) {
        String text = decodeKeepingMark(bytes);
        return !text.isEmpty() && text.charAt(0) == BYTE_ORDER_MARK ? text.substring(1) : text;
    }

    /**
     * The first line, from 1, that {@link #decode} takes for Latin-1. Nothing tells one code page from another, so that
     * is a guess, of which the user should hear.
     */
    public static OptionalInt firstGuessedLine(byte[] bytes) {
        CharBuffer before = CharBuffer.allocate(bytes.length);
        if (isUtf16LittleEndian(bytes)
                || isUtf16BigEndian(bytes)
                || !StandardCharsets.UTF_8
                        .newDecoder()
                        .decode(ByteBuffer.wrap(bytes), before, /* endOfInput= */ true)
                        .isError()) {
            return OptionalInt.empty();
        }
        return OptionalInt.of((int) before.put('?').flip().toString().lines().count());
    }

    private static String decodeKeepingMark(byte[] bytes) {
        if (isUtf16LittleEndian(bytes)) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        return isUtf16BigEndian(bytes) ? new String(bytes, StandardCharsets.UTF_16BE) : decodeMixed(bytes);
    }

    private static boolean isUtf16LittleEndian(byte[] bytes) {
        return startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[0] != 0 && bytes[1] == 0);
    }

    private static boolean isUtf16BigEndian(byte[] bytes) {
        return startsWith(bytes, 0xFE, 0xFF) || (bytes.length > 1 && bytes[0] == 0 && bytes[1] != 0);
    }

    /** A list that was pasted together holds both encodings, so only what is not UTF-8 is taken for Latin-1. */
    private static String decodeMixed(byte[] bytes) {
        CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        while (utf8.decode(in, out, /* endOfInput= */ true).isError()) {
            out.put(new String(new byte[] {in.get()}, WINDOWS_LATIN_1));
        }
        return out.flip().toString();
    }

    private static boolean startsWith(byte[] bytes, int first, int second) {
        return bytes.length > 1 && (bytes[0] & 0xFF) == first && (bytes[1] & 0xFF) == second;
    }

    /** The text as one short line without control characters, fit for a name, a log or a message. */
    public static String oneLine(String text) {
        String visible = INVISIBLE.matcher(text).replaceAll("");
        String line = BREAKS.matcher(visible).replaceAll(" ").strip();
        return line.codePointCount(0, line.length()) <= MAX_LINE_CHARS
                ? line
                : line.substring(0, line.offsetByCodePoints(0, MAX_LINE_CHARS));
    }
}
