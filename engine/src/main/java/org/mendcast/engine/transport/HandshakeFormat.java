package org.mendcast.engine.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.Membership;
import org.mendcast.engine.wire.Fields;

/** The outside of the two handshake datagrams: their headers, and the stamp that lets strangers be dropped cheaply. */
final class HandshakeFormat {
    /** Type, sender's index, attempt. */
    static final int INITIATION_HEADER_BYTES = 6;

    /** Type, sender's index, receiver's index. */
    static final int RESPONSE_HEADER_BYTES = 9;

    static final int EPOCH_BYTES = 4;
    static final int MIN_INITIATION_BYTES =
            INITIATION_HEADER_BYTES + Cryptography.INITIATION_OVERHEAD_BYTES + EPOCH_BYTES + Cryptography.TAG_BYTES;
    static final int MIN_RESPONSE_BYTES =
            RESPONSE_HEADER_BYTES + Cryptography.RESPONSE_OVERHEAD_BYTES + EPOCH_BYTES + Cryptography.TAG_BYTES;

    private static final byte[] PROTOCOL = "Mendcast 1".getBytes(US_ASCII);

    private final Cryptography crypto;
    private final Key group;
    private final byte[] ownStampKey;

    HandshakeFormat(Membership membership) {
        crypto = membership.crypto();
        group = membership.group();
        ownStampKey = stampKey(membership.linkKeys().shared());
    }

    byte[] prologue() {
        return ByteBuffer.allocate(PROTOCOL.length + Key.BYTES)
                .put(PROTOCOL)
                .put(group.bytes())
                .array();
    }

    byte[] initiation(int senderIndex, int attempt, byte[] noise, Key receiver) {
        ByteBuffer out = ByteBuffer.allocate(INITIATION_HEADER_BYTES + noise.length + Cryptography.TAG_BYTES);
        return stamp(
                out.put(Datagrams.INITIATION)
                        .putInt(senderIndex)
                        .put((byte) attempt)
                        .put(noise),
                receiver);
    }

    byte[] response(int senderIndex, int receiverIndex, byte[] noise, Key receiver) {
        ByteBuffer out = ByteBuffer.allocate(RESPONSE_HEADER_BYTES + noise.length + Cryptography.TAG_BYTES);
        return stamp(
                out.put(Datagrams.RESPONSE)
                        .putInt(senderIndex)
                        .putInt(receiverIndex)
                        .put(noise),
                receiver);
    }

    boolean isStampedForUs(byte[] datagram) {
        int length = datagram.length - Cryptography.TAG_BYTES;
        return MessageDigest.isEqual(
                crypto.authenticate(ownStampKey, datagram, length),
                Arrays.copyOfRange(datagram, length, datagram.length));
    }

    static byte[] noise(byte[] datagram, int headerBytes) {
        return Arrays.copyOfRange(datagram, headerBytes, datagram.length - Cryptography.TAG_BYTES);
    }

    private byte[] stamp(ByteBuffer out, Key receiver) {
        byte[] head = Fields.written(out);
        return Fields.written(out.put(crypto.authenticate(stampKey(receiver), head, head.length)));
    }

    private byte[] stampKey(Key receiver) {
        return ByteBuffer.allocate(2 * Key.BYTES)
                .put(group.bytes())
                .put(receiver.bytes())
                .array();
    }
}
