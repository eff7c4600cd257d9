package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.internal.Parameters;
import java.util.List;
import java.util.function.Supplier;

/**
 * What the blocks of {@link Tactic#FUTURE_BLOCKS} carry.
 *
 * @param junkBytes how much junk fills each
 * @param victims gives a few small transactions that correct nodes are waiting to see in a block
 */
public record Cargo(long junkBytes, Supplier<List<byte[]>> victims) {
    /** Returns as much junk as a block can take. */
    public static Cargo full(Parameters parameters) {
        return new Cargo((long) parameters.maxSlices() * FutureBlocks.JUNK_PER_SLICE, List::of);
    }
}
