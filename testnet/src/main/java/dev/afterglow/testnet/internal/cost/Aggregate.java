package dev.afterglow.testnet.internal.cost;

/**
 * A certificate that travels whole. Times are microseconds.
 *
 * @param build the time to make one from votes that are verified already
 * @param checksVotes whether votes are verified by aggregating them, once for a whole quorum, as BLS allows
 */
public record Aggregate(
        int fixedBytes, int bytesPerSigner, double build, double verify, double verifyPerSigner, boolean checksVotes) {
    /** Tells whether it is no more than its votes, one after another. */
    public boolean carriesVotes() {
        return bytesPerSigner > 0;
    }

    public int signatureBytes(int signers) {
        return Math.toIntExact(fixedBytes + (long) signers * bytesPerSigner);
    }

    public double verify(int signers) {
        return verify + signers * verifyPerSigner;
    }
}
