package org.mendcast.engine.si;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.JulianFields;
import java.util.HexFormat;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.psi.Sections;
import org.mendcast.engine.ts.PacketSink;

/** Writes service tables for tests. */
public final class Tables {
    private Tables() {}

    /** Joins parts: a string is hexadecimal, an integer is 16 bits, and bytes are themselves. */
    public static byte[] bytes(Object... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Object part : parts) {
            if (part instanceof String hex) {
                out.writeBytes(HexFormat.of().parseHex(hex.replace(" ", "")));
            } else if (part instanceof Integer value) {
                out.write(value >> 8);
                out.write(value);
            } else {
                out.writeBytes((byte[]) part);
            }
        }
        return out.toByteArray();
    }

    /** The parts after their 8-bit length. */
    public static byte[] counted(Object... parts) {
        byte[] body = bytes(parts);
        return bytes(new byte[] {(byte) body.length}, body);
    }

    /** The parts after their 12-bit length. */
    public static byte[] loop(Object... parts) {
        byte[] body = bytes(parts);
        return bytes(body.length, body);
    }

    public static byte[] latin1(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    public static byte[] shortEvent(String language, String title, String text) {
        return bytes("4d", counted(latin1(language), counted(latin1(title)), counted(latin1(text))));
    }

    public static byte[] event(Instant start, int minutes, Object... descriptors) {
        LocalDateTime utc = LocalDateTime.ofInstant(start, ZoneOffset.UTC);
        return bytes(
                1,
                (int) utc.getLong(JulianFields.MODIFIED_JULIAN_DAY),
                utc.format(DateTimeFormatter.ofPattern("HHmmss")),
                "%02d%02d00".formatted(minutes / 60, minutes % 60),
                loop(descriptors));
    }

    public static byte[] eit(int tableId, int transportStreamId, int program, int sectionNumber, Object... events) {
        return Sections.build(tableId, program, 0, sectionNumber, 255, bytes(transportStreamId, 1, 0, bytes(events)));
    }

    public static void send(PacketSink sink, int pid, byte[] section) {
        byte[] packets = new SectionPacketizer(pid).packetize(section);
        for (int at = 0; at < packets.length; at += 188) {
            sink.onPacket(packets, at);
        }
    }

    static byte[] virtualChannel(String name, int major, int minor, int stream, int program, int flags, int source) {
        byte[] shortName = (name + "\0".repeat(7 - name.length())).getBytes(StandardCharsets.UTF_16BE);
        int numbers = 0xF00000 | major << 10 | minor;
        return bytes(shortName, "%06x".formatted(numbers), "04 00000000", stream, program, flags, source, "fc00");
    }
}
