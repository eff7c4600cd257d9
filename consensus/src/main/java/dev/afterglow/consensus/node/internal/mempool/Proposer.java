package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** This node's block source. The leader opens it on the consensus thread, and the lane then makes a {@link Plan}. */
final class Proposer implements BlockSource {
    /** A run of this node's blocks in one window, each on the one before, that one plan feeds. */
    private final class Run implements Feed {
        final long firstSlot;
        final BlockId firstParent;
        volatile @Nullable Plan plan;

        // The consensus thread's.
        BlockId parent;
        boolean confirmed;

        Run(long firstSlot, BlockId parent) {
            this.firstSlot = firstSlot;
            this.firstParent = parent;
            this.parent = parent;
        }

        @Override
        public void confirmParent() {
            confirmed = true;
        }

        @Override
        public long waitingBytes() {
            Plan current = plan;
            return current == null || isBehind(parent) ? 0 : current.waitingBytes(confirmed);
        }

        @Override
        public List<byte[]> take(int maxBytes) {
            Plan current = plan;
            return current == null || isBehind(parent) ? List.of() : current.take(maxBytes, confirmed);
        }
    }

    private final OpenBlocks openBlocks;
    private final long pauseBytes;
    private final Runnable onOpened;
    private volatile @Nullable Run run;

    Proposer(OpenBlocks openBlocks, long pauseBytes, Runnable onOpened) {
        this.openBlocks = openBlocks;
        this.pauseBytes = pauseBytes;
        this.onOpened = onOpened;
    }

    /** Within a window the plan goes on, unless the block before left the parent that the plan was made for. A window's first slot always begins a new one, since the next run may lead the same window again. */
    @Override
    public Feed open(long slot, BlockId parent) {
        Run current = run;
        if (current != null
                && current.confirmed
                && !Window.startsAt(slot)
                && Window.of(slot) == Window.of(current.firstSlot)) {
            current.parent = parent;
            return current;
        }
        Run fresh = new Run(slot, parent);
        run = fresh;
        onOpened.run();
        return fresh;
    }

    /**
     * On the lane: makes the plan that is wanted, and lets go of one that is over.
     *
     * @return the ancestors that the plan waits for, if they are held but not all checked
     */
    List<Contents> replan(Mempool mempool, long slotInProgress) {
        Run current = run;
        if (current == null) {
            return List.of();
        }
        if (slotInProgress > Window.lastSlot(current.firstSlot)) {
            current.plan = null;
            return List.of();
        }
        List<Contents> ancestors = current.plan == null ? openBlocks.chainTo(current.firstParent) : null;
        if (ancestors == null) {
            return List.of();
        }
        if (!ancestors.stream().allMatch(Contents::isChecked)) {
            return ancestors;
        }
        Plan fresh = new Plan(ancestors);
        mempool.entries().forEach(entry -> fresh.offer(entry, mempool.queueOf(entry.origin)));
        current.plan = fresh;
        return List.of();
    }

    /** On the lane. */
    void offer(Entry entry, @Nullable SenderQueue queue) {
        Run current = run;
        Plan plan = current == null ? null : current.plan;
        if (plan != null) {
            plan.offer(entry, queue);
        }
    }

    /** Only ancestors count, so that nobody can hold a leader up with blocks that lead nowhere. */
    private boolean isBehind(BlockId parent) {
        List<Contents> ancestors = openBlocks.chainTo(parent);
        if (ancestors == null) {
            return true;
        }
        long bytes = 0;
        for (Contents ancestor : ancestors) {
            bytes += ancestor.block.transactionBytes();
        }
        return bytes > pauseBytes;
    }
}
