package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Joins a slot's verified slices into its block. The block ends at the first slice that is marked last, and later ones
 * are ignored, so the verdict does not depend on the order of arrival. Slices stay unparsed until the block is built,
 * so that what they take does not depend on their transactions.
 */
final class BlockAssembly {
    private final Map<Integer, Slice> slices = new HashMap<>();

    /** How many slices from the first on are here. It stops at the last one. */
    private int joined;

    private boolean complete;
    private boolean closed;
    private long bytes;

    void add(Slice slice) {
        if (closed || complete) {
            return;
        }
        slices.put(slice.index(), slice);
        bytes += Footprint.of(slice);
        for (Slice next = slices.get(joined); next != null && !complete; next = slices.get(joined)) {
            joined++;
            complete = next.last();
        }
    }

    /** Tells whether a block waits to be built. */
    boolean isComplete() {
        return complete && !closed;
    }

    /**
     * Returns the complete block, and lets go of its slices.
     *
     * @throws MalformedException if the leader signed an invalid block
     */
    Block build() {
        List<Slice> all = IntStream.range(0, joined)
                .mapToObj(index -> Objects.requireNonNull(slices.get(index)))
                .toList();
        giveUp();
        List<List<byte[]>> transactions = new ArrayList<>();
        BlockId parent = all.get(0).parent();
        int switches = 0;
        for (Slice slice : all) {
            if (slice.parent().slot() >= slice.slot()) {
                throw new MalformedException("the parent is not in an earlier slot");
            }
            if (!parent.equals(slice.parent()) && ++switches > 1) {
                throw new MalformedException("a second switch of parent");
            }
            parent = slice.parent();
            transactions.add(ByteReader.parse(slice.content(), Block::readTransactions));
        }
        return new Block(
                all.get(0).slot(),
                parent,
                Block.joinTransactions(transactions),
                all.get(all.size() - 1).stamp());
    }

    /** Lets go of the slices. None comes twice, so if there were any, the block can no longer be joined here. */
    void giveUp() {
        closed |= !slices.isEmpty();
        slices.clear();
        bytes = 0;
    }

    long bytes() {
        return bytes;
    }
}
