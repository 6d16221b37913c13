package org.mendcast.engine.trust;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/** What a newcomer is given: whom to call, how to know them, and the secret that lets it in. */
public record InvitationCode(Key group, Key inviter, Secret secret, HostPort address) {
    private static final String PREFIX = "mendcast";
    private static final int VERSION = 1;
    private static final int MAX_TEXT_CHARS = 4096;
    private static final int CHECK_BYTES = 4;

    /** Base 32 (RFC 4648, 6) survives chat programs, a change of letter case and being read aloud. */
    private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";

    /** What mail and chat programs add: spaces, line breaks, dashes, quotation marks and invisible characters. */
    private static final Pattern DECORATION = Pattern.compile("[\\s\\p{Z}\\p{Cf}\\p{P}<>`]");

    /** Reads a code as people paste it. The exception's message is for them. */
    public static InvitationCode parse(String text) {
        String code = text.length() > MAX_TEXT_CHARS
                ? ""
                : DECORATION.matcher(text).replaceAll("").toLowerCase(Locale.ROOT);
        if (!code.startsWith(PREFIX)) {
            throw new MalformedException("This is not an invitation code: one begins with \"mendcast-\".");
        }
        ByteBuffer in = ByteBuffer.wrap(decode(code.substring(PREFIX.length())));
        int length = in.limit() - CHECK_BYTES;
        if (length < 1 || in.getInt(length) != checksum(in.array(), length)) {
            throw damaged();
        }
        if (in.get() != VERSION) {
            throw new MalformedException("This invitation comes from a newer Mendcast. Update this one to use it.");
        }
        try {
            return new InvitationCode(Key.read(in), Key.read(in), Secret.read(in), HostPort.read(in));
        } catch (BufferUnderflowException e) {
            throw damaged();
        }
    }

    /** The code as it is handed over. It is a secret. */
    public String text() {
        ByteBuffer out = ByteBuffer.allocate(512).put((byte) VERSION);
        out.put(group.bytes()).put(inviter.bytes()).put(secret.bytes());
        address.write(out);
        out.putInt(checksum(out.array(), out.position()));
        return PREFIX + "-" + encode(Fields.written(out));
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    private static String encode(byte[] bytes) {
        StringBuilder text = new StringBuilder();
        int pending = 0;
        int bits = 0;
        for (byte b : bytes) {
            pending = (pending << 8) | (b & 0xFF);
            for (bits += 8; bits >= 5; bits -= 5) {
                text.append(ALPHABET.charAt((pending >> (bits - 5)) & 31));
            }
        }
        return bits == 0 ? text.toString() : text.toString() + ALPHABET.charAt((pending << (5 - bits)) & 31);
    }

    private static byte[] decode(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int pending = 0;
        int bits = 0;
        for (int i = 0; i < text.length(); i++) {
            int digit = ALPHABET.indexOf(text.charAt(i));
            if (digit < 0) {
                throw damaged();
            }
            pending = (pending << 5) | digit;
            bits += 5;
            if (bits >= 8) {
                bits -= 8;
                bytes.write(pending >> bits);
            }
        }
        return bytes.toByteArray();
    }

    private static MalformedException damaged() {
        return new MalformedException("The invitation code is cut short or mistyped. Copy the whole of it again.");
    }
}
