package dev.afterglow.consensus.core.internal;

/**
 * The bytes that a replica holds of what peers have sent, as {@link Footprint} counts them.
 *
 * @param shreds shreds and slices that make no block yet
 * @param dueVotes votes and approvals up to {@link Bounds#DUE_SLOTS} past the horizon, and the tallies of all slots
 * @param earlyVotes votes and approvals beyond that
 * @param certificates whole ones, which only the baselines have
 * @param headers those of held blocks, whose bodies are on disk
 * @param proofParts the parts so far of a root proof
 */
public record Holdings(
        long shreds,
        long dueVotes,
        long earlyVotes,
        long certificates,
        long keyBatches,
        long headers,
        long proofParts) {
    public long total() {
        return shreds + dueVotes + earlyVotes + certificates + keyBatches + headers + proofParts;
    }

    /** Tells whether no part is greater than the same part of the other. */
    public boolean isWithin(Holdings most) {
        return shreds <= most.shreds
                && dueVotes <= most.dueVotes
                && earlyVotes <= most.earlyVotes
                && certificates <= most.certificates
                && keyBatches <= most.keyBatches
                && headers <= most.headers
                && proofParts <= most.proofParts;
    }
}
