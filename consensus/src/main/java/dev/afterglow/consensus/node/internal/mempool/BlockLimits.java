package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Slice;

/**
 * What the mempool allows for blocks that are not executed yet.
 *
 * @param pauseBytes a leader takes no transactions while its block's unexecuted ancestors hold more than this
 * @param memoryBytes the most memory that all held blocks take, with what is known of their transactions
 */
public record BlockLimits(long pauseBytes, long memoryBytes) {
    private static final long LEAST_MEMORY_BYTES = 16 << 20;

    /**
     * One full block is open in the normal course of things. More means that voting or execution lags, and further
     * transactions would only take the processor from them.
     */
    public static BlockLimits of(Parameters parameters) {
        long fullBlock = (long) parameters.maxSlices() * Slice.MAX_CONTENT_BYTES;
        return new BlockLimits(3 * fullBlock / 2, Math.max(LEAST_MEMORY_BYTES, 4 * fullBlock));
    }
}
