package org.mendcast.engine.trust;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import org.mendcast.engine.wire.Fields;

/** An inviter's signed word that the holder of two keys is a member. */
public final class Certificate {
    static final int BYTES = 2 * Key.BYTES + 1 + Cryptography.SIGNATURE_BYTES;
    static final int MAY_INVITE = 1;
    static final int OWNER = 2;
    private static final byte[] CONTEXT = "Mendcast 1 member".getBytes(US_ASCII);

    private final Key linkKey;
    private final Key signingKey;
    private final int rights;
    private final byte[] signature;

    private Certificate(Key linkKey, Key signingKey, int rights, byte[] signature) {
        this.linkKey = linkKey;
        this.signingKey = signingKey;
        this.rights = rights;
        this.signature = signature;
    }

    static Certificate issue(Cryptography crypto, Key group, KeyPair issuer, Key linkKey, Key signingKey, int rights) {
        byte[] signature = crypto.sign(issuer, statement(group, linkKey, signingKey, rights));
        return new Certificate(linkKey, signingKey, rights, signature);
    }

    static Certificate read(ByteBuffer in) {
        return new Certificate(
                Key.read(in), Key.read(in), Fields.u8(in), Fields.bytes(in, Cryptography.SIGNATURE_BYTES));
    }

    void write(ByteBuffer out) {
        out.put(linkKey.bytes()).put(signingKey.bytes()).put((byte) rights).put(signature);
    }

    Key linkKey() {
        return linkKey;
    }

    Key signingKey() {
        return signingKey;
    }

    boolean grants(int right) {
        return (rights & right) != 0;
    }

    boolean isSignedBy(Cryptography crypto, Key group, Key issuer) {
        return crypto.verify(issuer, statement(group, linkKey, signingKey, rights), signature);
    }

    private static byte[] statement(Key group, Key linkKey, Key signingKey, int rights) {
        return ByteBuffer.allocate(CONTEXT.length + 3 * Key.BYTES + 1)
                .put(CONTEXT)
                .put(group.bytes())
                .put(linkKey.bytes())
                .put(signingKey.bytes())
                .put((byte) rights)
                .array();
    }
}
