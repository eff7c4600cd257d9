package dev.afterglow.dqs.internal.hash;

/** The parameter sets of WOTS-TS with 24-byte hashes, and how each reads a hash as digits. */
public enum Winternitz {
    W16(4, 48, 360),
    W32(5, 39, 604),
    W64(6, 32, 1008),
    W128(7, 28, 1778),
    W256(8, 24, 3060);

    /** The length of the ground nonce that starts a signature. */
    public static final int NONCE_BYTES = 16;

    /** The nonce's bytes before its counter, which the signer is free to choose. */
    public static final int FREE_NONCE_BYTES = NONCE_BYTES - Integer.BYTES;

    /** The length of the message digest that is hashed with the nonce. */
    public static final int DIGEST_BYTES = 32;

    private final int bits;
    private final int chains;
    private final int targetSum;

    Winternitz(int bits, int chains, int targetSum) {
        this.bits = bits;
        this.chains = chains;
        this.targetSum = targetSum;
    }

    /** Returns the set whose chains hold {@code w} values. */
    public static Winternitz of(int w) {
        for (Winternitz parameters : values()) {
            if (parameters.w() == w) {
                return parameters;
            }
        }
        throw new IllegalArgumentException("the Winternitz parameter must be 16, 32, 64, 128 or 256, not " + w);
    }

    /** Returns the number of values in a chain. */
    public int w() {
        return 1 << bits;
    }

    /** Returns the number of chains in a key. */
    public int chains() {
        return chains;
    }

    /** Returns the number of chain steps that make a key. */
    public int stepsPerKey() {
        return chains * w();
    }

    /** Returns the length of a signature. */
    public int signatureBytes() {
        return NONCE_BYTES + chains * Chains.VALUE_BYTES;
    }

    /** Returns one chain's digit of a SHA-256 hash. */
    public int digit(byte[] hash, int chain) {
        int firstBit = chain * bits;
        int window = (hash[firstBit >> 3] & 0xff) << 8 | (hash[(firstBit >> 3) + 1] & 0xff);
        return window >> (Short.SIZE - bits - (firstBit & 7)) & (w() - 1);
    }

    /** Tells whether the {@linkplain #digit digits} of a hash have the target sum. */
    public boolean hitsTarget(byte[] hash) {
        int sum = 0;
        for (int chain = 0; chain < chains; chain++) {
            // Java's kernel asks this some 900 times for a signature at w = 256.
            sum += bits == Byte.SIZE ? hash[chain] & 0xff : digit(hash, chain);
        }
        return sum == targetSum;
    }

    int bits() {
        return bits;
    }

    int targetSum() {
        return targetSum;
    }
}
