package dev.afterglow.dqs.internal.hash;

import static dev.afterglow.dqs.internal.hash.Chains.ADDRESS_AT;
import static dev.afterglow.dqs.internal.hash.Chains.INPUT_BYTES;
import static dev.afterglow.dqs.internal.hash.Chains.RECORD_BYTES;
import static dev.afterglow.dqs.internal.hash.Chains.VALUE_AT;
import static dev.afterglow.dqs.internal.hash.Chains.VALUE_BYTES;

import java.security.DigestException;
import java.security.MessageDigest;
import java.util.Arrays;

/** The kernel that every JVM has: one block at a time through {@link MessageDigest}, with SHA instructions if any. */
public final class DigestKernel implements HashKernel {
    /** The only instance. */
    public static final DigestKernel INSTANCE = new DigestKernel();

    private static final ThreadLocal<MessageDigest> SHA_256 =
            ThreadLocal.withInitial(() -> TaggedHash.digest("SHA-256"));
    private static final int HASH_BYTES = 32;
    private static final int TRY_BYTES = Winternitz.DIGEST_BYTES + Winternitz.NONCE_BYTES;

    private DigestKernel() {}

    @Override
    public String name() {
        return "message-digest";
    }

    @Override
    public void walk(Chains chains) {
        MessageDigest sha256 = SHA_256.get();
        // Each hash lands on the value that it replaces; its last eight bytes fall past the input.
        byte[] block = new byte[VALUE_AT + HASH_BYTES];
        for (int chain = 0; chain < chains.size(); chain++) {
            int record = chain * RECORD_BYTES;
            chains.records.get(record, block, 0, INPUT_BYTES);
            int address = chains.records.getInt(record + ADDRESS_AT);
            for (int step = 0, steps = chains.steps(chain); step < steps; step++) {
                putInt(block, ADDRESS_AT, address + step);
                hash(sha256, block, INPUT_BYTES, block, VALUE_AT);
                if (chains.tracedSteps > 0) {
                    System.arraycopy(block, VALUE_AT, chains.trace, chains.traceOffset(chain, step), VALUE_BYTES);
                }
            }
            chains.records.put(record + VALUE_AT, block, VALUE_AT, VALUE_BYTES);
        }
    }

    @Override
    public int grind(byte[] prefix, Winternitz parameters) {
        MessageDigest sha256 = SHA_256.get();
        byte[] block = Arrays.copyOf(prefix, TRY_BYTES);
        byte[] hash = new byte[HASH_BYTES];
        for (int counter = 0; ; counter++) {
            putInt(block, PREFIX_BYTES, counter);
            hash(sha256, block, TRY_BYTES, hash, 0);
            if (parameters.hitsTarget(hash)) {
                return counter;
            }
        }
    }

    /** Returns the hash of one grinding try, with the nonce that starts {@code signature}. */
    public static byte[] tryNonce(byte[] digest, byte[] signature) {
        byte[] block = Arrays.copyOf(digest, TRY_BYTES);
        System.arraycopy(signature, 0, block, Winternitz.DIGEST_BYTES, Winternitz.NONCE_BYTES);
        return SHA_256.get().digest(block);
    }

    /** Returns step 0 of chain 0 on the 24 bytes that start {@code value}. */
    public static byte[] firstStep(byte[] domain, byte[] value) {
        byte[] block = Arrays.copyOf(domain, INPUT_BYTES);
        System.arraycopy(value, 0, block, VALUE_AT, VALUE_BYTES);
        return Arrays.copyOf(SHA_256.get().digest(block), VALUE_BYTES);
    }

    /** By shifts: with a VarHandle in these loops, JDK 17's C2 fails to compile their callers. */
    private static void putInt(byte[] bytes, int offset, int value) {
        bytes[offset] = (byte) (value >>> 24);
        bytes[offset + 1] = (byte) (value >>> 16);
        bytes[offset + 2] = (byte) (value >>> 8);
        bytes[offset + 3] = (byte) value;
    }

    private static void hash(MessageDigest sha256, byte[] input, int length, byte[] out, int offset) {
        sha256.update(input, 0, length);
        try {
            sha256.digest(out, offset, HASH_BYTES);
        } catch (DigestException e) {
            throw new AssertionError(e);
        }
    }
}
