package org.mendcast.engine.sim.membership;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.mendcast.engine.trust.Cryptography;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.KeyPair;

/**
 * Stands in for the ciphers where a million key exchanges would take hours. It hides nothing and proves nothing, but
 * each message has its true length, and one that reaches the wrong session is still refused.
 */
final class ModelCryptography implements Cryptography {
    private final RandomGenerator random;

    ModelCryptography(RandomGenerator random) {
        this.random = random;
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public KeyPair newLinkKeys() {
        byte[] bytes = new byte[Key.BYTES];
        random.nextBytes(bytes);
        return new KeyPair(new Key(bytes), new Key(bytes));
    }

    @Override
    public KeyPair newSigningKeys() {
        return newLinkKeys();
    }

    @Override
    public byte[] sign(KeyPair signer, byte[] message) {
        return mark(signer.shared().bytes(), message, SIGNATURE_BYTES);
    }

    @Override
    public boolean verify(Key signer, byte[] message, byte[] signature) {
        return Arrays.equals(signature, mark(signer.bytes(), message, SIGNATURE_BYTES));
    }

    @Override
    public byte[] authenticate(byte[] key, byte[] message, int length) {
        return mark(key, Arrays.copyOf(message, length), TAG_BYTES);
    }

    private static byte[] mark(byte[] key, byte[] message, int length) {
        return ByteBuffer.allocate(length)
                .putInt(Arrays.hashCode(key))
                .putInt(Arrays.hashCode(message))
                .array();
    }

    @Override
    public Handshake initiate(KeyPair own, Key responder, byte[] prologue) {
        return new ModelHandshake(own.shared(), responder, true);
    }

    @Override
    public Handshake respond(KeyPair own, byte[] prologue) {
        return new ModelHandshake(own.shared(), own.shared(), false);
    }

    private final class ModelHandshake implements Handshake {
        private final Key own;
        private final boolean initiator;
        private final long ephemeral = random.nextLong();
        private Key remote;
        private long remoteEphemeral;

        ModelHandshake(Key own, Key remote, boolean initiator) {
            this.own = own;
            this.remote = remote;
            this.initiator = initiator;
        }

        @Override
        public byte[] write(byte[] payload) {
            int overhead = initiator ? INITIATION_OVERHEAD_BYTES : RESPONSE_OVERHEAD_BYTES;
            ByteBuffer out = ByteBuffer.allocate(overhead + payload.length)
                    .putLong(ephemeral)
                    .put(own.bytes());
            return out.position(overhead).put(payload).array();
        }

        @Override
        public byte[] read(byte[] message) {
            ByteBuffer in = ByteBuffer.wrap(message);
            remoteEphemeral = in.getLong();
            remote = Key.read(in);
            int overhead = initiator ? RESPONSE_OVERHEAD_BYTES : INITIATION_OVERHEAD_BYTES;
            return Arrays.copyOfRange(message, overhead, message.length);
        }

        @Override
        public Key remoteKey() {
            return remote;
        }

        @Override
        public Cipher finish() {
            return new ModelCipher(ephemeral, remoteEphemeral);
        }
    }

    private record ModelCipher(long sending, long receiving) implements Cipher {
        @Override
        public void seal(long nonce, byte[] bytes, int offset, int length) {
            ByteBuffer.wrap(bytes).putLong(offset + length, sending + nonce);
        }

        @Override
        public boolean open(long nonce, byte[] bytes, int offset, int length, byte[] plain, int plainOffset) {
            System.arraycopy(bytes, offset, plain, plainOffset, length - TAG_BYTES);
            return ByteBuffer.wrap(bytes).getLong(offset + length - TAG_BYTES) == receiving + nonce;
        }
    }
}
