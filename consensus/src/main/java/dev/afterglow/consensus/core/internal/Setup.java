package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.dqs.Fraction;

/**
 * What one node's core is made from.
 *
 * @param verifyAhead the largest validators that together hold this share have their notar votes verified on arrival;
 *     other messages are verified only once they would complete a quorum. More costs CPU time, and saves latency.
 * @param minSlotNanos after this long a leader with transactions may end its block early, or 0 if it never may
 */
public record Setup(
        Parameters parameters,
        int self,
        Keys keys,
        Coder coder,
        BlockSource source,
        Fraction verifyAhead,
        long minSlotNanos) {
    /** Enough for the fast path, and no more. */
    public static final Fraction VERIFY_A_QUORUM_AHEAD = Fraction.percent(80);

    /** Makes a core whose blocks take the whole slot time. */
    public Setup(Parameters parameters, int self, Keys keys, Coder coder, BlockSource source, Fraction verifyAhead) {
        this(parameters, self, keys, coder, source, verifyAhead, 0);
    }
}
