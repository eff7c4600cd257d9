package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;

/**
 * Gives every block the same size. Each slice holds one token transaction, and is sent as if it held its share of the
 * block, so a large block costs the simulator no hashing and no memory.
 */
final class Filler implements BlockSource {
    /** Two bytes of a slice go to the count of its transactions. */
    static final int SLICE_BYTES = Slice.MAX_CONTENT_BYTES - 2;

    private static final List<byte[]> TOKEN = List.of(new byte[1]);

    private final int blockBytes;

    Filler(int blockBytes) {
        this.blockBytes = blockBytes;
    }

    /** Returns how much of a block its slice of this index stands for. */
    static int contentBytes(int blockBytes, int slice) {
        return Math.max(0, Math.min(SLICE_BYTES, blockBytes - slice * SLICE_BYTES));
    }

    @Override
    public Feed open(long slot, BlockId parent) {
        return new Feed() {
            private int left = blockBytes;

            @Override
            public long waitingBytes() {
                return left;
            }

            @Override
            public List<byte[]> take(int maxBytes) {
                if (left == 0) {
                    return List.of();
                }
                left = Math.max(0, left - SLICE_BYTES);
                return TOKEN;
            }
        };
    }
}
