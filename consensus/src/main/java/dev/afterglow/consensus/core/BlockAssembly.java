package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins a slot's verified slices into its block. The block ends at the first slice that is marked last, and later ones
 * are ignored, so the verdict does not depend on the order of arrival.
 */
final class BlockAssembly {
    private final Map<Integer, Slice> early = new HashMap<>();
    /** By slice. */
    private final List<List<byte[]>> transactions = new ArrayList<>();

    private @Nullable BlockId parent;
    private int joined;
    private boolean switchedParent;
    private boolean closed;

    /**
     * Returns the block if this slice completes it.
     *
     * @throws MalformedException once, if the leader signed an invalid block
     */
    @Nullable
    Block add(Slice slice) {
        if (closed) {
            return null;
        }
        early.put(slice.index(), slice);
        try {
            for (Slice next = early.remove(joined); next != null; next = early.remove(++joined)) {
                join(next);
                if (next.last()) {
                    Block block = new Block(next.slot(), next.parent(), Block.joinTransactions(transactions));
                    close();
                    return block;
                }
            }
            return null;
        } catch (MalformedException e) {
            close();
            throw e;
        }
    }

    private void join(Slice slice) {
        if (slice.parent().slot() >= slice.slot()) {
            throw new MalformedException("the parent is not in an earlier slot");
        }
        if (parent != null && !parent.equals(slice.parent())) {
            if (switchedParent) {
                throw new MalformedException("a second switch of parent");
            }
            switchedParent = true;
        }
        parent = slice.parent();
        transactions.add(ByteReader.parse(slice.content(), Block::readTransactions));
    }

    private void close() {
        closed = true;
        early.clear();
        transactions.clear();
    }
}
