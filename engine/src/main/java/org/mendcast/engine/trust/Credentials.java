package org.mendcast.engine.trust;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Fields;
import org.mendcast.engine.wire.MalformedException;

/** The chain of certificates from the group's key to one member. Any member can check it with the owner away. */
public record Credentials(List<Certificate> chain) {
    /** The longest chain, which with a newcomer's certificate still fits one relayed datagram. */
    public static final int MAX_DEPTH = 4;

    public Credentials {
        if (chain.isEmpty() || chain.size() > MAX_DEPTH) {
            throw new MalformedException("a chain of " + chain.size() + " certificates");
        }
        chain = List.copyOf(chain);
    }

    public static Credentials read(ByteBuffer in) {
        return new Credentials(Fields.list(in, MAX_DEPTH, Certificate::read));
    }

    public byte[] toBytes() {
        ByteBuffer out = ByteBuffer.allocate(1 + depth() * Certificate.BYTES);
        Fields.putList(out, chain, Certificate::write);
        return out.array();
    }

    public int depth() {
        return chain.size();
    }

    public Key linkKey() {
        return last().linkKey();
    }

    public boolean isOwner() {
        return depth() == 1 && last().grants(Certificate.OWNER);
    }

    public boolean mayInvite() {
        return last().grants(Certificate.MAY_INVITE) && depth() < MAX_DEPTH;
    }

    /** The members on whose word this one belongs, the owner aside, and last the member itself. */
    List<PeerId> lineage() {
        return chain.stream().map(certificate -> certificate.linkKey().id()).toList();
    }

    /** The credentials of someone whom this member invited. The owner signs with the group's key itself. */
    Credentials extend(Certificate guest) {
        return new Credentials(
                isOwner()
                        ? List.of(guest)
                        : Stream.concat(chain.stream(), Stream.of(guest)).toList());
    }

    boolean proves(Cryptography crypto, Key group, Key holder) {
        Key issuer = group;
        boolean issuerMayInvite = true;
        for (Certificate certificate : chain) {
            if (!issuerMayInvite || !certificate.isSignedBy(crypto, group, issuer)) {
                return false;
            }
            issuer = certificate.signingKey();
            issuerMayInvite = certificate.grants(Certificate.MAY_INVITE);
        }
        return linkKey().equals(holder);
    }

    private Certificate last() {
        return chain.get(chain.size() - 1);
    }
}
