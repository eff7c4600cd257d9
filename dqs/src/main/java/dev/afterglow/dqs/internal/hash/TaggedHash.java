package dev.afterglow.dqs.internal.hash;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** Every use of SHA-512. Each input starts with its use's own byte, so that no two uses share an input. */
public enum TaggedHash {
    SCHEDULE(1),
    DOMAIN(2),
    KEY_SECRET(3),
    MESSAGE(4),
    PUBLIC_KEY(5),
    TREE_DOMAIN(6),
    TREE_NODE(7),
    BATCH_ROOT(8),
    IDENTITY_SEED(9),
    FALCON_SEED(10),
    FALCON_RANDOMNESS(11),
    SCHEDULE_2(12),
    NONCE(13),
    ML_DSA_44_SEED(20);

    private static final ThreadLocal<MessageDigest> SHA_512 = ThreadLocal.withInitial(() -> digest("SHA-512"));

    private final byte tag;

    TaggedHash(int tag) {
        this.tag = (byte) tag;
    }

    /** Hashes the parts, of which at most one may vary in length, and cuts the result to {@code length} bytes. */
    public byte[] of(int length, byte[]... parts) {
        MessageDigest sha512 = SHA_512.get();
        sha512.reset();
        sha512.update(tag);
        for (byte[] part : parts) {
            sha512.update(part);
        }
        return Arrays.copyOf(sha512.digest(), length);
    }

    static MessageDigest digest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM lacks " + algorithm, e);
        }
    }
}
