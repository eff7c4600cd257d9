package dev.afterglow.consensus.core.internal;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;

/**
 * Where a leader gets transactions. The leader alone decides what it builds on, and says so here. All calls come on the
 * core's thread, and must return at once.
 */
public interface BlockSource {
    /** What a transaction takes in a slice beyond its own length. */
    int OVERHEAD_BYTES = 3;

    /** A shorter transaction counts as this much, since executing one takes memory however short it is. */
    int LEAST_ROOM_BYTES = 64;

    /** For empty blocks. */
    BlockSource EMPTY = (slot, parent) -> Feed.EMPTY;

    /** Begins a block, and ends the feed of the one before. */
    Feed open(long slot, BlockId parent);

    /**
     * The transactions for one block. Until {@link #confirmParent}, the block may still end on another parent, so what
     * is taken must be in order there too. A leader that switches takes no more, and never confirms.
     */
    interface Feed {
        Feed EMPTY = new Feed() {
            @Override
            public long waitingBytes() {
                return 0;
            }

            @Override
            public List<byte[]> take(int maxBytes) {
                return List.of();
            }
        };

        /** The block will keep the parent that it was opened with. */
        default void confirmParent() {}

        /** Returns about how much can be taken now. */
        long waitingBytes();

        /** Takes transactions, each of 1 to {@link Block#MAX_TRANSACTION_BYTES} bytes, that fit with their overhead, and their least room. */
        List<byte[]> take(int maxBytes);
    }
}
