package org.mendcast.engine.trust;

import com.southernstorm.noise.crypto.Curve25519;
import com.southernstorm.noise.protocol.CipherStatePair;
import com.southernstorm.noise.protocol.HandshakeState;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.random.RandomGenerator;
import javax.crypto.Mac;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Noise from noise-java, with Ed25519 and HMAC from the JDK. Of that library's two ciphers, ChaCha20-Poly1305 is the
 * faster per datagram, allocates nothing, and needs no AES instructions, which small boards lack.
 */
public final class NoiseCryptography implements Cryptography {
    private static final String PROTOCOL = "Noise_IK_25519_ChaChaPoly_SHA256";
    private static final String SIGNATURES = "Ed25519";

    /** The DER that the JDK puts before a raw Ed25519 public key (RFC 8410, 4). */
    private static final byte[] X509_PREFIX = HexFormat.of().parseHex("302a300506032b6570032100");

    private final RandomGenerator random;

    public NoiseCryptography() {
        this(new SecureRandom());
    }

    /** With a predictable source this gives test vectors, and no secrecy. */
    NoiseCryptography(RandomGenerator random) {
        this.random = random;
    }

    @Override
    public RandomGenerator random() {
        return random;
    }

    @Override
    public KeyPair newLinkKeys() {
        byte[] secret = newSecret();
        byte[] shared = new byte[Key.BYTES];
        Curve25519.eval(shared, 0, secret, null);
        return new KeyPair(new Key(secret), new Key(shared));
    }

    @Override
    public KeyPair newSigningKeys() {
        try {
            var pair = KeyPairGenerator.getInstance(SIGNATURES).generateKeyPair();
            byte[] encoded = pair.getPublic().getEncoded();
            return new KeyPair(
                    new Key(((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow()),
                    new Key(Arrays.copyOfRange(encoded, X509_PREFIX.length, encoded.length)));
        } catch (GeneralSecurityException e) {
            throw missing(e);
        }
    }

    @Override
    public byte[] sign(KeyPair signer, byte[] message) {
        try {
            var spec = new EdECPrivateKeySpec(
                    NamedParameterSpec.ED25519, signer.secret().bytes());
            Signature signature = Signature.getInstance(SIGNATURES);
            signature.initSign(KeyFactory.getInstance(SIGNATURES).generatePrivate(spec));
            signature.update(message);
            return signature.sign();
        } catch (GeneralSecurityException e) {
            throw missing(e);
        }
    }

    @Override
    public boolean verify(Key signer, byte[] message, byte[] signature) {
        ByteBuffer encoded = ByteBuffer.allocate(X509_PREFIX.length + Key.BYTES).put(X509_PREFIX);
        signer.write(encoded);
        try {
            Signature check = Signature.getInstance(SIGNATURES);
            check.initVerify(
                    KeyFactory.getInstance(SIGNATURES).generatePublic(new X509EncodedKeySpec(encoded.array())));
            check.update(message);
            return check.verify(signature);
        } catch (NoSuchAlgorithmException e) {
            throw missing(e);
        } catch (GeneralSecurityException notAPointOnTheCurve) {
            return false;
        }
    }

    @Override
    public byte[] authenticate(byte[] key, byte[] message, int length) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            mac.update(message, 0, length);
            return Arrays.copyOf(mac.doFinal(), TAG_BYTES);
        } catch (GeneralSecurityException e) {
            throw missing(e);
        }
    }

    @Override
    public Handshake initiate(KeyPair own, Key responder, byte[] prologue) {
        HandshakeState state = prepare(HandshakeState.INITIATOR, own, prologue);
        state.getRemotePublicKey().setPublicKey(responder.bytes(), 0);
        state.start();
        return new NoiseHandshake(state);
    }

    @Override
    public Handshake respond(KeyPair own, byte[] prologue) {
        HandshakeState state = prepare(HandshakeState.RESPONDER, own, prologue);
        state.start();
        return new NoiseHandshake(state);
    }

    private HandshakeState prepare(int role, KeyPair own, byte[] prologue) {
        try {
            HandshakeState state = new HandshakeState(PROTOCOL, role);
            state.setPrologue(prologue, 0, prologue.length);
            state.getLocalKeyPair().setPrivateKey(own.secret().bytes(), 0);
            // Fresh for each handshake; "fixed" only means that it comes from our source and not the library's.
            state.getFixedEphemeralKey().setPrivateKey(newSecret(), 0);
            return state;
        } catch (NoSuchAlgorithmException e) {
            throw missing(e);
        }
    }

    private byte[] newSecret() {
        byte[] secret = new byte[Key.BYTES];
        random.nextBytes(secret);
        return secret;
    }

    private static IllegalStateException missing(GeneralSecurityException cause) {
        return new IllegalStateException("This Java runtime lacks a cipher that groups need", cause);
    }

    private record NoiseHandshake(HandshakeState state) implements Handshake {
        @Override
        public byte[] write(byte[] payload) {
            byte[] message = new byte[payload.length + INITIATION_OVERHEAD_BYTES];
            try {
                return Arrays.copyOf(message, state.writeMessage(message, 0, payload, 0, payload.length));
            } catch (ShortBufferException e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public byte @Nullable [] read(byte[] message) {
            byte[] payload = new byte[message.length];
            try {
                return Arrays.copyOf(payload, state.readMessage(message, 0, message.length, payload, 0));
            } catch (GeneralSecurityException notAuthentic) {
                return null;
            }
        }

        @Override
        public Key remoteKey() {
            byte[] key = new byte[Key.BYTES];
            state.getRemotePublicKey().getPublicKey(key, 0);
            return new Key(key);
        }

        @Override
        public Cipher finish() {
            CipherStatePair pair = state.split();
            state.destroy();
            return new NoiseCipher(pair);
        }
    }

    private record NoiseCipher(CipherStatePair pair) implements Cipher {
        @Override
        public void seal(long nonce, byte[] bytes, int offset, int length) {
            try {
                pair.getSender().setNonce(nonce);
                pair.getSender().encryptWithAd(null, bytes, offset, bytes, offset, length);
            } catch (ShortBufferException e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public boolean open(long nonce, byte[] bytes, int offset, int length, byte[] plain, int plainOffset) {
            try {
                pair.getReceiver().setNonce(nonce);
                pair.getReceiver().decryptWithAd(null, bytes, offset, plain, plainOffset, length);
                return true;
            } catch (GeneralSecurityException notAuthentic) {
                return false;
            }
        }
    }
}
