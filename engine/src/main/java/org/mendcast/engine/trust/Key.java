package org.mendcast.engine.trust;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;

/** Thirty-two bytes of key, public or secret, as a value. */
public final class Key {
    public static final int BYTES = 32;

    private final byte[] bytes;

    public Key(byte[] bytes) {
        if (bytes.length != BYTES) {
            throw new MalformedException("a key of " + bytes.length + " bytes");
        }
        this.bytes = bytes.clone();
    }

    public static Key read(ByteBuffer in) {
        return new Key(Fields.bytes(in, BYTES));
    }

    void write(ByteBuffer out) {
        out.put(bytes);
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    /** The identity of the member whose public link key this is. */
    public PeerId id() {
        return new PeerId(ByteBuffer.wrap(sha256(bytes)).getLong());
    }

    static byte[] sha256(byte[] message) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(message);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && MessageDigest.isEqual(bytes, key.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    /** Never the key itself, which may be secret. */
    @Override
    public String toString() {
        return "key " + id();
    }
}
