package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The blocks that were stored last, which execution and clients are about to ask for. Thread-safe. */
final class RecentBlocks {
    static final int MOST_BLOCKS = 16;
    private static final long MOST_BYTES = 8 << 20;

    /** An array's header, and the transaction's id. */
    private static final int OVERHEAD_BYTES = 80;

    private final Queue<Block> blocks = new ArrayDeque<>();
    private long bytes;

    synchronized void add(Block block) {
        blocks.add(block);
        bytes += memoryOf(block);
        while (blocks.size() > MOST_BLOCKS || bytes > MOST_BYTES) {
            bytes -= memoryOf(blocks.remove());
        }
    }

    synchronized @Nullable Block find(BlockId id) {
        for (Block block : blocks) {
            if (block.id().equals(id)) {
                return block;
            }
        }
        return null;
    }

    private static long memoryOf(Block block) {
        return block.transactionBytes()
                + (long) OVERHEAD_BYTES * block.transactions().size();
    }
}
