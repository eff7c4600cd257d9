package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that this node holds but has not executed. Any leader can sign blocks for its own slots, on any parent, so
 * being here earns a block nothing: callers ask only for the ancestors of a block that consensus builds on. Thread-safe.
 *
 * <p>Invariant: together the blocks cost at most {@code capacity}. One that is given up only makes this node lead with
 * empty blocks until execution has passed it.
 */
final class OpenBlocks {
    /** Keeps the walks along a chain short. */
    private static final int MOST_BLOCKS = 4 * Parameters.LOOK_AHEAD;

    private final long capacity;
    private final Map<BlockId, Contents> blocks = new LinkedHashMap<>();
    private long cost;
    private long appliedSlot;
    private BlockId tip;
    private long slotOnTip;

    OpenBlocks(BlockId genesis, long appliedSlot, long capacity) {
        this.tip = genesis;
        this.appliedSlot = appliedSlot;
        this.capacity = capacity;
    }

    synchronized void add(Block block) {
        if (block.slot() <= appliedSlot || Contents.costOf(block) > capacity || blocks.containsKey(block.id())) {
            return;
        }
        blocks.put(block.id(), new Contents(block));
        cost += Contents.costOf(block);
        if (isOverfull()) {
            makeRoom();
        }
    }

    /** Takes the parent that consensus favours for a slot, unless it has got further. Returns whether the tip moved. */
    synchronized boolean follow(long slot, BlockId parent) {
        if (slot < slotOnTip) {
            return false;
        }
        boolean moved = !parent.equals(tip);
        slotOnTip = slot;
        tip = parent;
        return moved;
    }

    /** Takes the final block that a run begins on, however far the run before had got. */
    synchronized void restartFrom(BlockId start) {
        slotOnTip = start.slot() + 1;
        tip = start;
    }

    /** Returns the block that the chain will most likely go on from. */
    synchronized BlockId tip() {
        return tip;
    }

    synchronized long cost() {
        return cost;
    }

    synchronized void onApplied(long slot) {
        appliedSlot = slot;
        for (Iterator<Contents> held = blocks.values().iterator(); held.hasNext(); ) {
            Block block = held.next().block;
            if (block.slot() <= slot) {
                cost -= Contents.costOf(block);
                held.remove();
            }
        }
    }

    /** Returns a block's unexecuted ancestors and itself, the oldest first; null if one of them is not held. */
    synchronized @Nullable List<Contents> chainTo(BlockId last) {
        List<Contents> chain = heldFrom(last);
        BlockId below =
                chain.isEmpty() ? last : chain.get(chain.size() - 1).block.parent();
        if (below.slot() > appliedSlot) {
            return null;
        }
        Collections.reverse(chain);
        return chain;
    }

    private List<Contents> heldFrom(BlockId last) {
        List<Contents> chain = new ArrayList<>();
        for (Contents next = blocks.get(last); next != null; next = blocks.get(next.block.parent())) {
            chain.add(next);
        }
        return chain;
    }

    private boolean isOverfull() {
        return cost > capacity || blocks.size() > MOST_BLOCKS;
    }

    /** The tip's ancestors go last. Of the others, the next real block is the nearest to the slot that is being built. */
    private void makeRoom() {
        Set<Contents> followed = new HashSet<>(heldFrom(tip));
        List<Contents> byWorth = new ArrayList<>(blocks.values());
        byWorth.sort(Comparator.<Contents, Boolean>comparing(followed::contains)
                .thenComparingLong(held -> -Math.abs(held.block.slot() - slotOnTip)));
        for (int i = 0; isOverfull(); i++) {
            Block block = byWorth.get(i).block;
            blocks.remove(block.id());
            cost -= Contents.costOf(block);
        }
    }
}
