package dev.afterglow.consensus.core.internal;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Floor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides how a driver makes blocks durable before the votes for them. Small blocks travel in the journal's own write,
 * so that a vote waits for one sync. Large ones are not worth writing twice, so the chain store is synced first.
 *
 * <p>Invariant: the journal forgets slots and blocks only once the chain store has synced what replaces them.
 */
public final class SyncPlanner {
    private static final int MOST_CARRIED_BYTES = 32 * 1024;

    /** The chain store is synced after this many blocks, in the lull that follows a commit. */
    private static final int BLOCKS_PER_CHAIN_SYNC = 8;

    /** Without commits there is no lull to wait for. */
    private static final int MOST_CARRIED_BLOCKS = 4 * BLOCKS_PER_CHAIN_SYNC;

    /** How many blocks had been stored, and which floor the core had allowed the journal, at some moment. */
    public record Mark(long blocks, Floor floor) {
        public static final Mark START = new Mark(0, Floor.LOWEST);
    }

    /**
     * One sync of the journal.
     *
     * @param chainFirst whether the chain store must be synced before the journal is written
     * @param carried the blocks to write with the entries; the last of them is number {@code now.blocks() - 1}
     * @param forgettable what the journal may let go of afterwards. No later entry lies below its floor.
     */
    public record Plan(boolean chainFirst, List<Block> carried, Mark now, Mark forgettable) {}

    private final List<Block> uncovered = new ArrayList<>();
    private long uncoveredBytes;
    private boolean tooMuchToCarry;
    private long blocks;
    private Floor floor = Floor.LOWEST;
    private long blocksAtChainSync;
    private Mark durable = Mark.START;

    public void onStored(Block block) {
        blocks++;
        uncoveredBytes += block.transactionBytes() + (long) block.transactions().size();
        tooMuchToCarry |= uncoveredBytes > MOST_CARRIED_BYTES || blocks - durable.blocks() > MOST_CARRIED_BLOCKS;
        if (tooMuchToCarry) {
            uncovered.clear();
        } else {
            uncovered.add(block);
        }
    }

    public void onFloorRaised(Floor raised) {
        floor = floor.max(raised);
    }

    public Plan planSync() {
        Mark now = tooMuchToCarry ? markChainSync() : new Mark(blocks, floor);
        Plan plan = new Plan(tooMuchToCarry, List.copyOf(uncovered), now, tooMuchToCarry ? now : durable);
        uncovered.clear();
        uncoveredBytes = 0;
        tooMuchToCarry = false;
        return plan;
    }

    /** Returns what a sync of the chain store would cover, if one is due after the commit just made. */
    public @Nullable Mark planChainSync() {
        return blocks - blocksAtChainSync >= BLOCKS_PER_CHAIN_SYNC ? markChainSync() : null;
    }

    /** Tells what the chain store has synced by now. */
    public void onChainSynced(Mark mark) {
        if (mark.blocks() > durable.blocks()) {
            durable = mark;
        }
    }

    private Mark markChainSync() {
        blocksAtChainSync = blocks;
        return new Mark(blocks, floor);
    }
}
