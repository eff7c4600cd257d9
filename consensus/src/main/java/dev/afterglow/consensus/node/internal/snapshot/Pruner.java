package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.util.function.LongSupplier;

/**
 * Deletes all but the latest slots, a checkpoint at a time, so that every receipt which is held can still be proven.
 *
 * <p>Invariant: a block goes only once its effects are synced. The chain goes before the receipts, since its first slot
 * is what tells clients that something is pruned and not unknown.
 */
final class Pruner {
    /** Each step rewrites some files, so a step is an eighth of what is kept, within these bounds. */
    private static final long LEAST_STEP = 8;

    private static final long MOST_STEP = 4096;
    private static final long STEPS_PER_KEEP = 8;
    /** Receipts lie in the order of their ids, so freeing their space rewrites all that are kept. */
    private static final long LEAST_SLOTS_PER_STATE_RECLAIM = 256;

    private final ChainStore chain;
    private final BlockExecutor executor;
    private final long keepSlots;
    private final LongSupplier neededFrom;
    private long stateReclaimedAt;

    /** Takes what gives the first slot that links or snapshots still need. */
    Pruner(ChainStore chain, BlockExecutor executor, long keepSlots, LongSupplier neededFrom) {
        this.chain = chain;
        this.executor = executor;
        this.keepSlots = keepSlots;
        this.neededFrom = neededFrom;
        stateReclaimedAt = executor.firstSlot();
    }

    void step() {
        long latest = Math.min(executor.appliedSlot(), chain.tip().slot());
        long bound = Math.min(latest - keepSlots + 1, neededFrom.getAsLong());
        long step = Math.max(LEAST_STEP, Math.min(MOST_STEP, keepSlots / STEPS_PER_KEEP));
        Checkpoint last = bound - executor.firstSlot() < step ? null : executor.checkpointAtOrBefore(bound - 1);
        if (last == null || last.slot() < executor.firstSlot()) {
            return;
        }
        executor.sync();
        chain.pruneBelow(last.slot() + 1);
        chain.checkpoints().pruneBelow(last.slot());
        executor.pruneBelow(last.slot() + 1);
        chain.reclaim();
        if (last.slot() - stateReclaimedAt >= Math.max(keepSlots / 2, LEAST_SLOTS_PER_STATE_RECLAIM)) {
            stateReclaimedAt = last.slot();
            executor.reclaim();
        }
    }
}
