package dev.afterglow.testnet.internal.cost;

/**
 * The times of our own code, in microseconds of thread CPU time on one core of a two-core AMD EPYC virtual machine
 * (AVX2, SHA-NI) under OpenJDK 17. The signatures' are from {@code afterglow bench signatures}. They are constants
 * so that one seed gives one result on any machine.
 */
public final class Measured {
    /** The median sync of the signing journal on that machine's disk. */
    public static final double SYNC_MILLIS = 0.24;

    static final Timing PREIMAGE = Timing.unbatched(1.2, 0.8);
    static final Timing FALCON = Timing.unbatched(490, 50);
    static final Timing ML_DSA_44 = Timing.unbatched(510, 126);
    static final Timing ED25519 = Timing.unbatched(37, 90);

    /** Each further vote in a sum is decoded, and its signature and key are added. */
    static final Timing BLS = new Timing(197, 1_084, 21);

    /** What each signer's key adds to the verification of a certificate. */
    static final double BLS_PER_SIGNER = 1.8;

    static final Timing XMSS = Timing.unbatched(8_020, 1_193);

    /** Coding was timed at these two lengths, and is taken to be linear. */
    private static final double SHORT_SLICE_BYTES = 930;

    private static final double FULL_SLICE_BYTES = 28_930;

    private Measured() {}

    public static double encode(int sliceBytes) {
        return between(109, 278, sliceBytes);
    }

    public static double decode(int sliceBytes) {
        return between(87, 263, sliceBytes);
    }

    /** Returns the time to follow the path of one shred of a slice. */
    public static double rootOf(int sliceBytes) {
        return between(1.1, 2.9, sliceBytes);
    }

    /** Signing is timed without the preparation that a node does ahead, and so at its slowest. */
    static Timing wots(int winternitz) {
        return switch (winternitz) {
            case 16 -> new Timing(25, 18, 13);
            case 32 -> new Timing(25, 17, 17);
            case 64 -> new Timing(38, 25, 24);
            case 128 -> new Timing(63, 40, 39);
            case 256 -> new Timing(86, 66, 65);
            default -> throw new IllegalArgumentException("no time is known for w = " + winternitz);
        };
    }

    private static double between(double whenShort, double whenFull, int sliceBytes) {
        return whenShort
                + (whenFull - whenShort) * (sliceBytes - SHORT_SLICE_BYTES) / (FULL_SLICE_BYTES - SHORT_SLICE_BYTES);
    }
}
