package org.mendcast.engine.trust;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;
import org.mendcast.engine.wire.HostPort;
import org.mendcast.engine.wire.MalformedException;

/** Addresses and invitation codes, as text and as any content under a true checksum. What is read must read back. */
public final class InvitationFuzzer {
    private static final String ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";

    public static void fuzzerTestOneInput(byte[] bytes) {
        String text = new String(bytes, StandardCharsets.UTF_8);
        readCode(text);
        readCode("mendcast-" + base32(withChecksum(bytes)));
        HostPort address;
        try {
            address = HostPort.parse(text, 5005);
        } catch (MalformedException refused) {
            return;
        }
        require(HostPort.parse(address.toString(), 1).equals(address), address);
    }

    private static void readCode(String text) {
        InvitationCode code;
        try {
            code = InvitationCode.parse(text);
        } catch (MalformedException refused) {
            return;
        }
        require(InvitationCode.parse(code.text()).text().equals(code.text()), text);
        require(HostPort.parse(code.address().toString(), 1).equals(code.address()), code.address());
    }

    private static void require(boolean readsBack, Object what) {
        if (!readsBack) {
            throw new AssertionError(what + " does not read back");
        }
    }

    private static byte[] withChecksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return ByteBuffer.allocate(bytes.length + 4)
                .put(bytes)
                .putInt((int) crc.getValue())
                .array();
    }

    private static String base32(byte[] bytes) {
        int digits = (bytes.length * 8 + 4) / 5;
        BigInteger bits = new BigInteger(1, bytes).shiftLeft(digits * 5 - bytes.length * 8);
        String plain = bits.setBit(digits * 5).toString(32).substring(1);
        StringBuilder text = new StringBuilder();
        plain.chars().forEach(digit -> text.append(ALPHABET.charAt(Character.digit(digit, 32))));
        return text.toString();
    }
}
