package org.mendcast.engine.trust;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The primitives of the peer protocol. Only simulations of thousands of households use any but the real ones. */
public interface Cryptography {
    int TAG_BYTES = 16;
    int SIGNATURE_BYTES = 64;

    /** What the first handshake message adds to its payload: two keys and two tags. */
    int INITIATION_OVERHEAD_BYTES = 2 * Key.BYTES + 2 * TAG_BYTES;

    /** What the second adds: a key and a tag. */
    int RESPONSE_OVERHEAD_BYTES = Key.BYTES + TAG_BYTES;

    /** The source of secrets and of numbers that others must not guess. */
    RandomGenerator random();

    KeyPair newLinkKeys();

    KeyPair newSigningKeys();

    byte[] sign(KeyPair signer, byte[] message);

    boolean verify(Key signer, byte[] message, byte[] signature);

    /** A tag of {@link #TAG_BYTES} over the first bytes of a message. */
    byte[] authenticate(byte[] key, byte[] message, int length);

    Handshake initiate(KeyPair own, Key responder, byte[] prologue);

    Handshake respond(KeyPair own, byte[] prologue);

    /** One side of a handshake of two messages. */
    interface Handshake {
        byte[] write(byte[] payload);

        /** The payload, or null if the message is not authentic, which ends the handshake. */
        byte @Nullable [] read(byte[] message);

        Key remoteKey();

        Cipher finish();
    }

    /** The two directions of a session. */
    interface Cipher {
        /** Encrypts in place and appends the tag. */
        void seal(long nonce, byte[] bytes, int offset, int length);

        /** Decrypts; {@code length} includes the tag. False if it is not authentic. */
        boolean open(long nonce, byte[] bytes, int offset, int length, byte[] plain, int plainOffset);
    }
}
