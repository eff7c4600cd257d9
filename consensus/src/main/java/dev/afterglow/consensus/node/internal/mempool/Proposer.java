package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** This node's block source. The leader opens it on the consensus thread, and the lane then makes a {@link Plan}. */
final class Proposer implements BlockSource {
    /** A run of this node's blocks, each on the one before, that one plan feeds. */
    private final class Run implements Feed {
        final long firstSlot;
        final BlockId parent;
        volatile @Nullable Plan plan;
        boolean confirmed;

        Run(long firstSlot, BlockId parent) {
            this.firstSlot = firstSlot;
            this.parent = parent;
        }

        @Override
        public void confirmParent() {
            confirmed = true;
        }

        @Override
        public long waitingBytes() {
            Plan current = plan;
            return current == null || isBehind() ? 0 : current.waitingBytes(confirmed);
        }

        @Override
        public List<byte[]> take(int maxBytes) {
            Plan current = plan;
            return current == null || isBehind() ? List.of() : current.take(maxBytes, confirmed);
        }
    }

    private final OpenBlocks openBlocks;
    private final long maxOpenBytes;
    private final Runnable onOpened;
    private volatile @Nullable Run run;

    Proposer(Parameters parameters, OpenBlocks openBlocks, Runnable onOpened) {
        this.openBlocks = openBlocks;
        // One full block is open in the normal course of things. More means that voting or execution lags, and
        // further transactions would only take the processor from them.
        this.maxOpenBytes = 3L * parameters.maxSlices() * Slice.MAX_CONTENT_BYTES / 2;
        this.onOpened = onOpened;
    }

    /** Within a window the plan goes on, unless the block before left the parent that the plan was made for. */
    @Override
    public Feed open(long slot, BlockId parent) {
        Run current = run;
        if (current == null || !current.confirmed || Window.of(slot) != Window.of(current.firstSlot)) {
            current = new Run(slot, parent);
            run = current;
            onOpened.run();
        }
        return current;
    }

    /** On the lane: makes the plan that is wanted, once its ancestors are known, and lets go of one that is over. */
    void replan(Mempool mempool, long slotInProgress) {
        Run current = run;
        if (current == null) {
            return;
        }
        if (slotInProgress > Window.lastSlot(current.firstSlot)) {
            current.plan = null;
        } else if (current.plan == null) {
            List<Contents> ancestors = openBlocks.chainTo(current.parent);
            if (ancestors != null) {
                Plan fresh = new Plan(ancestors);
                mempool.entries().forEach(entry -> fresh.offer(entry, mempool.queueOf(entry.origin)));
                current.plan = fresh;
            }
        }
    }

    /** On the lane. */
    void offer(Entry entry, @Nullable SenderQueue queue) {
        Run current = run;
        Plan plan = current == null ? null : current.plan;
        if (plan != null) {
            plan.offer(entry, queue);
        }
    }

    private boolean isBehind() {
        return openBlocks.bytes() > maxOpenBytes;
    }
}
