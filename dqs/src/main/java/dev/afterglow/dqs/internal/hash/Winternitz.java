package dev.afterglow.dqs.internal.hash;

/** The parameter sets of WOTS-TS at 192 bits, and how each reads a hash as digits. */
public enum Winternitz {
    W16(4, 48, 360),
    W32(5, 39, 604),
    W64(6, 32, 1008),
    W128(7, 28, 1778),
    W256(8, 24, 3060);

    /** The length of the ground nonce that starts a signature. */
    public static final int NONCE_BYTES = 16;

    /** The length of the message digest that is hashed with the nonce. */
    public static final int DIGEST_BYTES = 32;

    private static final int EVERY_OTHER_BYTE = 0x00ff00ff;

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

    /** Returns the length of a signature. */
    public int signatureBytes() {
        return NONCE_BYTES + chains * Chains.VALUE_BYTES;
    }

    /** Returns one chain's digit of the eight-word hash at {@code offset}, whose words lie {@code stride} apart. */
    public int digit(int[] hash, int offset, int stride, int chain) {
        int firstBit = chain * bits;
        int at = offset + (firstBit >>> 5) * stride;
        long window = (long) hash[at] << 32 | Integer.toUnsignedLong(hash[at + stride]);
        return (int) (window << (firstBit & 31) >>> (Long.SIZE - bits));
    }

    /** Tells whether the {@linkplain #digit digits} of a hash have the target sum. */
    public boolean hitsTarget(int[] hash, int offset, int stride) {
        return digitSum(hash, offset, stride) == targetSum;
    }

    int targetSum() {
        return targetSum;
    }

    int digitSum(int[] hash, int offset, int stride) {
        int sum = 0;
        if (bits == Byte.SIZE) {
            // Signing asks this some 900 times, so add two digits at once.
            for (int i = 0; i < Chains.VALUE_WORDS; i++) {
                int word = hash[offset + i * stride];
                sum += (word & EVERY_OTHER_BYTE) + (word >>> 8 & EVERY_OTHER_BYTE);
            }
            return (sum & 0xffff) + (sum >>> 16);
        }
        for (int chain = 0; chain < chains; chain++) {
            sum += digit(hash, offset, stride, chain);
        }
        return sum;
    }
}
