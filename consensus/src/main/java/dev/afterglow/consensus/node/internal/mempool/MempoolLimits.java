package dev.afterglow.consensus.node.internal.mempool;

import java.time.Duration;

/**
 * What a node's clients may put into its mempool.
 *
 * @param waiting the most accepted transactions that no block holds yet; this sets the length of the backlog
 * @param bytes the most memory that all accepted transactions take
 * @param patience how long a transaction waits for a missing predecessor
 */
public record MempoolLimits(int waiting, long bytes, Duration patience) {
    public static final MempoolLimits DEFAULT = new MempoolLimits(2048, 32 << 20, Duration.ofSeconds(30));

    public MempoolLimits withWaiting(int most) {
        return new MempoolLimits(most, bytes, patience);
    }

    public MempoolLimits withPatience(Duration longest) {
        return new MempoolLimits(waiting, bytes, longest);
    }

    /** Those that lack a predecessor may never leave, so they must not crowd out the rest. */
    int early() {
        return Math.max(1, waiting / 2);
    }
}
