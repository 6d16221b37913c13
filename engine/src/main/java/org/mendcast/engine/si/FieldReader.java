package org.mendcast.engine.si;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.Section;

/** Reads fields in order. A length that overruns is cut short and reads past the end give zero, so nothing throws. */
final class FieldReader {
    private final byte[] bytes;
    private final int end;
    private int position;

    FieldReader(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    private FieldReader(byte[] bytes, int from, int end) {
        this.bytes = bytes;
        this.position = from;
        this.end = end;
    }

    /** Over what lies between a section's long header and its CRC. */
    static FieldReader ofBody(byte[] section, int length) {
        return new FieldReader(section, Section.HEADER_SIZE, length - Section.CRC_SIZE);
    }

    boolean has(int count) {
        return end - position >= count;
    }

    int u8() {
        return position < end ? bytes[position++] & 0xFF : 0;
    }

    int u16() {
        return u8() << 8 | u8();
    }

    int u24() {
        return u16() << 8 | u8();
    }

    long u32() {
        return (long) u16() << 16 | u16();
    }

    void skip(int count) {
        position = Math.min(end, position + count);
    }

    FieldReader slice(int count) {
        int from = position;
        skip(count);
        return new FieldReader(bytes, from, position);
    }

    byte[] bytes(int count) {
        int from = position;
        skip(count);
        return Arrays.copyOfRange(bytes, from, position);
    }

    List<Descriptor> descriptors(int byteCount) {
        int from = position;
        skip(byteCount);
        return Descriptor.parseLoop(bytes, from, position);
    }

    /** A DVB string after its 8-bit length. */
    String text(DvbText text) {
        byte[] string = bytes(u8());
        return text.decode(string, 0, string.length);
    }

    /** A three-letter ISO 639-2 code; empty if the field holds anything else, or says "undetermined". */
    String language() {
        String code = new String(bytes(3), StandardCharsets.ISO_8859_1).toLowerCase(Locale.ROOT);
        boolean letters = code.length() == 3 && code.chars().allMatch(c -> c >= 'a' && c <= 'z');
        return letters && !code.equals("und") ? code : "";
    }
}
