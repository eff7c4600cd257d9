package dev.afterglow.net.internal.common;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** How peers know each other. All members of a network use the same, so the network id must imply it. */
public enum Membership {
    /** By numbers that all share and that never change, as in version 1 networks. The higher number dials. */
    FIXED,
    /** By identity. The peers may change, guests are welcome, and the lower identity hash dials. */
    BY_IDENTITY;

    private static final byte[] IDENTITY_TAG = "afterglow validator".getBytes(US_ASCII);

    /** Tells whether the first identity dials the second. Only one of a pair does, so they never race. */
    public static boolean dials(byte[] publicKey, byte[] otherKey) {
        return Arrays.compareUnsigned(identityHash(publicKey), identityHash(otherKey)) < 0;
    }

    /** A validator's id is the first half of this. */
    private static byte[] identityHash(byte[] publicKey) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-512");
            digest.update(IDENTITY_TAG);
            return digest.digest(publicKey);
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-512", e);
        }
    }
}
