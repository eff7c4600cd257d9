package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Relays shreds, and restores slices and blocks from them.
 *
 * <p>Invariant: between events, what makes no block yet fits {@link Bounds#shreds}. Room goes to the slots that are due
 * soonest, whoever leads them and whoever sent the shreds. A block that was given up is repaired if it matters.
 */
final class Rotor {
    /** Once the blocks of one flush take this much, further ones wait, unparsed, for the next. */
    private static final int BLOCK_BYTES_PER_FLUSH = 4 << 20;

    private final Context context;
    private final Schedule schedule;
    private final Coder coder;
    private final KeyRenewal renewal;
    private final Consumer<Block> onBlock;
    private final NavigableMap<Long, SlotShreds> slots = new TreeMap<>();

    /** Each leader's highest slice signature, to show it if it restarts. */
    private final Map<Integer, Signed> highestSlices = new HashMap<>();

    private long bytes;
    private long builtBytes;
    private boolean blocksWait;

    Rotor(Context context, Coder coder, KeyRenewal renewal, Consumer<Block> onBlock) {
        this.context = context;
        this.schedule = context.parameters.schedule();
        this.coder = coder;
        this.renewal = renewal;
        this.onBlock = onBlock;
    }

    /** Takes a shred of a slot in the live range. */
    void onShred(int peer, Shred shred) {
        int maxSlices = context.parameters.maxSlices();
        if (shred.slot() == 0 || shred.slice() >= maxSlices) {
            context.drop(peer, Drop.OVER_ALLOWANCE);
            return;
        }
        SlotShreds slot =
                slots.computeIfAbsent(shred.slot(), number -> new SlotShreds(schedule.leader(number), maxSlices));
        int relay = schedule.relay(shred.slot(), shred.slice(), shred.index());
        if (slot.leader == context.self || peer != (relay == context.self ? slot.leader : relay)) {
            context.drop(peer, Drop.WRONG_SENDER);
            return;
        }
        if (!slot.see(shred)) {
            context.drop(peer, Drop.DUPLICATE);
            return;
        }
        if (relay == context.self) {
            context.emit(new Effect.Broadcast(shred, slot.leader));
        }
        if (!slot.isRestored(shred.slice())) {
            long before = slot.bytes();
            collect(slot, shred);
            bytes += slot.bytes() - before;
            buildIfComplete(slot);
            makeRoom();
        }
    }

    /** Looks again at the slices of this slot, whose leader's keys have come. */
    void onKeys(long number) {
        SlotShreds slot = slots.get(number);
        if (slot != null) {
            long before = slot.bytes();
            slot.takeAwaitingKeys().forEach(slice -> onSlice(slot, slice));
            bytes += slot.bytes() - before;
            buildIfComplete(slot);
        }
    }

    void tick() {
        if (blocksWait) {
            blocksWait = false;
            slots.values().forEach(this::buildIfComplete);
        }
    }

    void onFlushed() {
        builtBytes = 0;
    }

    @Nullable
    Signed highestSliceOf(int leader) {
        return highestSlices.get(leader);
    }

    void pruneBelow(long slot) {
        while (!slots.isEmpty() && slots.firstKey() < slot) {
            bytes -= slots.pollFirstEntry().getValue().bytes();
        }
    }

    int liveSlots() {
        return slots.size();
    }

    long heldBytes() {
        return bytes;
    }

    private void collect(SlotShreds slot, Shred shred) {
        Hash root = coder.rootOf(shred);
        List<Shred> group = slot.collect(root, shred);
        if (group == null) {
            return;
        }
        Slice slice = coder.decode(root, group);
        if (slice == null || slice.slot() != shred.slot() || slice.index() != shred.slice()) {
            context.drop(slot.leader, Drop.BAD_CODING);
        } else {
            onSlice(slot, slice);
        }
    }

    private void onSlice(SlotShreds slot, Slice slice) {
        if (slot.isRestored(slice.index())) {
            return;
        }
        Signed signed = new Signed(slot.leader, slice.statement(), slice.signature());
        if (!context.keys.holds(slot.leader, slice.slot())) {
            slot.awaitKeys(slice);
            renewal.await(signed);
        } else if (context.keys.verify(List.of(signed))[0]) {
            highestSlices.merge(
                    slot.leader, signed, (earlier, later) -> earlier.slot() > later.slot() ? earlier : later);
            slot.onVerified(slice);
        } else {
            context.drop(slot.leader, Drop.BAD_SIGNATURE);
        }
    }

    private void buildIfComplete(SlotShreds slot) {
        if (!slot.assembly.isComplete()) {
            return;
        }
        if (builtBytes >= BLOCK_BYTES_PER_FLUSH) {
            blocksWait = true;
            context.wakeAt(context.now());
            return;
        }
        bytes -= slot.assembly.bytes();
        Block block;
        try {
            block = slot.assembly.build();
        } catch (MalformedException e) {
            context.drop(slot.leader, Drop.BAD_BLOCK);
            return;
        }
        builtBytes += Footprint.of(block);
        if (block.transactions().size() > context.parameters.maxTransactions() || !isOfThisRun(block.header())) {
            context.drop(slot.leader, Drop.BAD_BLOCK);
        } else {
            onBlock.accept(block);
        }
    }

    private boolean isOfThisRun(BlockHeader header) {
        return (header.stamp() != null) == context.parameters.stampsBlocks()
                && header.epoch() == context.parameters.epoch();
    }

    /** Gives up the windows that have ended, and then the slots that lie farthest ahead. */
    private void makeRoom() {
        if (bytes > context.bounds.shreds()) {
            evictUntilRoom(slots.headMap(Window.firstSlot(context.horizon())));
            evictUntilRoom(slots.descendingMap());
        }
    }

    private void evictUntilRoom(Map<Long, SlotShreds> inOrder) {
        for (Map.Entry<Long, SlotShreds> entry : inOrder.entrySet()) {
            SlotShreds slot = entry.getValue();
            if (bytes <= context.bounds.shreds()) {
                return;
            }
            if (slot.bytes() > 0) {
                bytes -= slot.bytes();
                slot.evict();
                context.fired(Rule.SHREDS_EVICTED, entry.getKey());
            }
        }
    }
}
