package org.mendcast.engine.trust;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Fields;

/** One entry in the owner's signed, numbered list of members who no longer belong. */
public final class Removal {
    public static final int BYTES = 2 + 8 + Cryptography.SIGNATURE_BYTES;
    private static final byte[] CONTEXT = "Mendcast 1 removal".getBytes(US_ASCII);

    private final int index;
    private final PeerId member;
    private final byte[] signature;

    private Removal(int index, PeerId member, byte[] signature) {
        this.index = index;
        this.member = member;
        this.signature = signature;
    }

    static Removal issue(Cryptography crypto, KeyPair group, int index, PeerId member) {
        return new Removal(index, member, crypto.sign(group, statement(index, member)));
    }

    public static Removal read(ByteBuffer in) {
        return new Removal(Fields.u16(in), new PeerId(in.getLong()), Fields.bytes(in, Cryptography.SIGNATURE_BYTES));
    }

    public void write(ByteBuffer out) {
        out.putShort((short) index).putLong(member.bits()).put(signature);
    }

    int index() {
        return index;
    }

    public PeerId member() {
        return member;
    }

    boolean isSignedBy(Cryptography crypto, Key group) {
        return crypto.verify(group, statement(index, member), signature);
    }

    private static byte[] statement(int index, PeerId member) {
        return ByteBuffer.allocate(CONTEXT.length + 10)
                .put(CONTEXT)
                .putShort((short) index)
                .putLong(member.bits())
                .array();
    }
}
