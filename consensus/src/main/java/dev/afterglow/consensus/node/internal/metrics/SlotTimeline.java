package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** When each recent slot reached each stage at this node. Readers take no lock, so they never hold up the consensus thread. */
public final class SlotTimeline {
    /** The most slots that one call shows. */
    public static final int SLOTS = 128;

    /** The slots that are remembered, so that a client may be away for a while. */
    private static final int KEPT = 1024;

    /** The moments in a slot's life. */
    public enum Step {
        PROPOSED,
        BLOCK,
        VOTED,
        NOTARIZED,
        FINALIZED,
        STRONG,
        SKIPPED,
        /** For the window that follows this slot. */
        PARENT_READY,
        /** The stored chain holds the slot's block, or passes over it. */
        COMMITTED
    }

    /**
     * One slot, with the {@link System#nanoTime} of each step that it has reached.
     *
     * @param block the block whose transactions were counted, which need not be the final one
     */
    public record Slot(
            long number,
            Map<Step, Long> times,
            @Nullable Hash block,
            int transactions,
            @Nullable Finality finality) {
        public boolean reached(Step step) {
            return times.containsKey(step);
        }

        /** Tells whether the node took part in the slot as it happened. If it only caught up, its times measure nothing. */
        public boolean wasLive() {
            Long held = times.get(Step.BLOCK);
            Long finalized = times.get(Step.FINALIZED);
            return reached(Step.VOTED) && held != null && (finalized == null || finalized - held > 0);
        }

        /** Returns the nanoseconds from one step to another, or 0 if they came the other way round. */
        public OptionalLong between(Step first, Step second) {
            Long from = times.get(first);
            Long to = times.get(second);
            return from == null || to == null ? OptionalLong.empty() : OptionalLong.of(Math.max(0, to - from));
        }
    }

    private final AtomicReferenceArray<@Nullable Slot> ring = new AtomicReferenceArray<>(KEPT);
    private volatile long highest;
    private volatile long committed;

    SlotTimeline(long committed) {
        this.committed = committed;
    }

    /** Returns the highest slot whose commit is on record, or the chain's tip when the node started. */
    public long committed() {
        return committed;
    }

    /** Returns the highest slot in which anything has happened. */
    public long highest() {
        return highest;
    }

    public Slot get(long number) {
        Slot slot = ring.get(placeOf(number));
        return slot != null && slot.number() == number ? slot : new Slot(number, Map.of(), null, 0, null);
    }

    synchronized void onBlock(Block block, long time) {
        Slot slot = get(block.slot());
        put(new Slot(
                slot.number(),
                with(slot, Step.BLOCK, time),
                block.id().hash(),
                block.transactions().size(),
                slot.finality()));
    }

    /** A follower learns what a block holds only here. So does a validator that first held another block. */
    synchronized void onApplied(Block block) {
        Slot slot = get(block.slot());
        put(new Slot(
                slot.number(),
                slot.times(),
                block.id().hash(),
                block.transactions().size(),
                slot.finality()));
    }

    synchronized Slot onFinalized(long number, Finality finality, long time) {
        Slot slot = get(number);
        if (slot.reached(Step.FINALIZED)) return slot;
        return put(new Slot(number, with(slot, Step.FINALIZED, time), slot.block(), slot.transactions(), finality));
    }

    synchronized Slot onStep(long number, Step step, long time) {
        Slot slot = get(number);
        if (slot.reached(step)) return slot;
        return put(new Slot(number, with(slot, step, time), slot.block(), slot.transactions(), slot.finality()));
    }

    /** On the store's thread, which takes the lock for one slot at a time. */
    void onCommitted(long tip, long time) {
        for (long number = Math.max(committed, tip - KEPT) + 1; number <= tip; number++) {
            onStep(number, Step.COMMITTED, time);
        }
        committed = Math.max(committed, tip);
    }

    private Slot put(Slot slot) {
        if (slot.number() > highest - ring.length()) {
            ring.set(placeOf(slot.number()), slot);
            highest = Math.max(highest, slot.number());
        }
        return slot;
    }

    private int placeOf(long number) {
        return Math.floorMod(number, ring.length());
    }

    private static Map<Step, Long> with(Slot slot, Step step, long time) {
        Map<Step, Long> times = new EnumMap<>(Step.class);
        times.putAll(slot.times());
        times.putIfAbsent(step, time);
        return times;
    }
}
