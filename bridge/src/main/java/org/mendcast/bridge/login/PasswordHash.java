package org.mendcast.bridge.login;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.util.HexFormat;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/**
 * A password as it is stored: PBKDF2 (RFC 8018) with HMAC-SHA-256. A memory-hard function would need more memory than
 * the rest of the bridge's heap has to spare while it streams.
 */
record PasswordHash(String algorithm, int iterations, String salt, String hash) {
    static final int ITERATIONS = 600_000;

    private static final String ALGORITHM = "PBKDF2WithHmacSHA256";
    private static final int MAX_ITERATIONS = 100 * ITERATIONS;
    private static final String HEX = "([0-9a-f]{2}){16,64}";

    PasswordHash {
        if (!ALGORITHM.equals(algorithm)
                || iterations < 1
                || iterations > MAX_ITERATIONS
                || !salt.matches(HEX)
                || !hash.matches(HEX)) {
            throw new IllegalArgumentException("the password's hash is not one that Mendcast wrote");
        }
    }

    static PasswordHash of(String password, int iterations) {
        byte[] salt = Secrets.randomBytes(16);
        HexFormat hex = HexFormat.of();
        return new PasswordHash(
                ALGORITHM, iterations, hex.formatHex(salt), hex.formatHex(derive(password, salt, iterations)));
    }

    boolean matches(String password) {
        HexFormat hex = HexFormat.of();
        return MessageDigest.isEqual(hex.parseHex(hash), derive(password, hex.parseHex(salt), iterations));
    }

    private static byte[] derive(String password, byte[] salt, int iterations) {
        // Keyboards differ in whether an accented letter is one code point or two.
        char[] normalised = Normalizer.normalize(password, Normalizer.Form.NFKC).toCharArray();
        try {
            return SecretKeyFactory.getInstance(ALGORITHM)
                    .generateSecret(new PBEKeySpec(normalised, salt, iterations, 256))
                    .getEncoded();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This Java platform lacks " + ALGORITHM, e);
        }
    }
}
