package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.ledger.internal.app.TransactionChecker;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that this node holds but has not executed. It checks their transactions ahead of execution, which then
 * finds the verdicts ready. The consensus thread offers blocks; the rest is the lane's.
 */
final class OpenBlocks {
    /** Blocks further ahead come from catching up, and their verdicts would be forgotten before they are needed. */
    private static final int SLOTS_AHEAD = Parameters.LOOK_AHEAD;

    private static final int MAX_UNCHECKED = 64;

    private static final class Open {
        final Block block;
        final Contents contents;
        int unchecked;

        Open(Block block) {
            this.block = block;
            this.contents = new Contents(block.id(), block.parent(), new HashSet<>(), new HashSet<>());
            this.unchecked = block.transactions().size();
        }
    }

    private record Checked(Contents contents, long bytes) {}

    private final TransactionChecker checker;
    private final Queue<Open> queue = new ArrayBlockingQueue<>(MAX_UNCHECKED);
    private final Map<BlockId, Checked> checked = new HashMap<>();
    private final AtomicLong bytes = new AtomicLong();
    private volatile long appliedSlot;

    OpenBlocks(TransactionChecker checker, long appliedSlot) {
        this.checker = checker;
        this.appliedSlot = appliedSlot;
    }

    /** A block that is not taken only makes this node lead with empty blocks until execution has passed it. */
    void offer(Block block) {
        if (block.slot() > appliedSlot && block.slot() <= appliedSlot + SLOTS_AHEAD) {
            Open open = new Open(block);
            if (queue.offer(open)) {
                bytes.addAndGet(open.block.transactionBytes());
            }
        }
    }

    /** Returns, to any thread, the size of all their transactions. */
    long bytes() {
        return bytes.get();
    }

    /** Checks one transaction, and reports a block when that was its last. Returns false if there is nothing to do. */
    boolean step(Consumer<Contents> onChecked) {
        Open open = queue.peek();
        if (open == null) {
            return false;
        }
        if (open.block.slot() <= appliedSlot || checked.containsKey(open.block.id())) {
            bytes.addAndGet(-queue.remove().block.transactionBytes());
        } else if (open.unchecked > 0) {
            // Backwards, so that execution, once it has begun, does not wait for the very same verdicts.
            Verdict verdict = checker.check(open.block, --open.unchecked);
            open.contents.ids().add(verdict.id());
            open.contents.origins().add(verdict.origin());
        } else {
            queue.remove();
            checked.put(open.block.id(), new Checked(open.contents, open.block.transactionBytes()));
            onChecked.accept(open.contents);
        }
        return true;
    }

    void onApplied(long slot) {
        appliedSlot = slot;
        for (Iterator<Checked> blocks = checked.values().iterator(); blocks.hasNext(); ) {
            Checked block = blocks.next();
            if (block.contents().id().slot() <= slot) {
                bytes.addAndGet(-block.bytes());
                blocks.remove();
            }
        }
    }

    /** Returns a block and its ancestors, as far as they are not executed; null if one of them is not known yet. */
    @Nullable
    List<Contents> chainTo(BlockId tip) {
        List<Contents> chain = new ArrayList<>();
        BlockId next = tip;
        while (next.slot() > appliedSlot) {
            Checked block = checked.get(next);
            if (block == null) {
                return null;
            }
            chain.add(block.contents());
            next = block.contents().parent();
        }
        return chain;
    }
}
