package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.coding.Coder;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Stamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Streams this node's blocks: full slices as transactions come, and each block's last slice at the end of its slot. With
 * a minimum slot time, a block that has transactions ends once that is over and the block before it is notarized.
 */
final class Leader {
    private static final int POLLS_PER_SLOT = 16;

    private static final int POLLS_PER_MIN_SLOT = 4;
    private static final long SHORTEST_POLL_NANOS = 1_000_000;

    /** A block's slices go out in no fewer bursts than this, which spares receivers' socket buffers. */
    private static final int LEAST_BURSTS = 12;

    /** What the count of transactions takes of a slice. */
    private static final int COUNT_BYTES = 2;

    /** The block being built. */
    private static final class Draft {
        final long slot;
        final long begun;
        final long deadline;
        final List<byte[]> transactions = new ArrayList<>();
        BlockId parent;
        BlockSource.Feed feed;
        boolean parentSettled;
        int slices;

        Draft(long slot, BlockId parent, BlockSource.Feed feed, long begun, long deadline) {
            this.begun = begun;
            this.feed = feed;
            this.slot = slot;
            this.parent = parent;
            this.deadline = deadline;
        }
    }

    private final Context context;
    private final Parameters parameters;
    private final Notary notary;
    private final KeyRenewal renewal;
    private final ReadyParents readyParents;
    private final Coder coder;
    private final BlockSource source;
    private final Predicate<BlockId> isNotarized;
    private final long minSlotNanos;
    private final long pollNanos;

    private @Nullable Draft draft;
    private long window;
    private boolean windowJournaled;
    private long nextPoll = Scope.NEVER;

    Leader(
            Context context,
            Setup setup,
            Notary notary,
            KeyRenewal renewal,
            ReadyParents readyParents,
            Predicate<BlockId> isNotarized) {
        this.context = context;
        this.parameters = context.parameters;
        this.notary = notary;
        this.renewal = renewal;
        this.readyParents = readyParents;
        this.coder = setup.coder();
        this.source = setup.source();
        this.isNotarized = isNotarized;
        this.minSlotNanos = setup.minSlotNanos();
        long regular = Math.max(1, parameters.slotNanos() / POLLS_PER_SLOT);
        this.pollNanos = minSlotNanos == 0
                ? regular
                : Math.min(regular, Math.max(SHORTEST_POLL_NANOS, minSlotNanos / POLLS_PER_MIN_SLOT));
    }

    void onParentReady(long slot, BlockId parent) {
        begin(slot, parent);
        pollNow();
    }

    /** Starts early on the previous leader's last block, so that rotation leaves no gap. */
    void onNotarVote(BlockId block) {
        if (Window.startsAt(block.slot() + 1) && begin(block.slot() + 1, block)) {
            context.fired(Rule.EARLY_START, window);
        }
    }

    void onWindowJournaled(long firstSlot) {
        if (firstSlot == window) {
            windowJournaled = true;
            pollNow();
        }
    }

    /** Sends what is due, and returns the block if that completed one. */
    @Nullable
    Block tick() {
        if (!context.isDue(nextPoll)) {
            return null;
        }
        Draft current = draft;
        if (current == null || current.slot <= context.root().slot() || notary.isRefusing()) {
            draft = null;
            nextPoll = Scope.NEVER;
            return null;
        }
        long regular = context.now() + pollNanos;
        nextPoll = context.wakeAt(current.deadline > context.now() ? Math.min(regular, current.deadline) : regular);
        if (!windowJournaled || !renewal.canSign(current.slot)) {
            return null;
        }
        confirmParent(current);
        sendFullSlices(current);
        boolean ends = current.deadline <= context.now() ? settleParent(current) : mayEndEarly(current);
        return ends ? finish(current) : null;
    }

    /** Waiting for the block before keeps a leader from running ahead of the votes, however short its slots are. */
    private boolean mayEndEarly(Draft current) {
        return minSlotNanos > 0
                && context.now() - current.begun >= minSlotNanos
                && current.parentSettled
                && (current.slices > 0 || current.feed.waitingBytes() > 0)
                && (Window.startsAt(current.slot) || isNotarized.test(current.parent));
    }

    private boolean begin(long slot, BlockId parent) {
        if (slot <= window || parameters.schedule().leader(slot) != context.self || !notary.beginWindow(slot)) {
            return false;
        }
        window = slot;
        windowJournaled = false;
        // A run's first leader could not start early, so a short block makes up for the handover.
        long length = slot == context.firstSlot() ? parameters.slotNanos() / 2 : parameters.slotNanos();
        draft = open(slot, parent, context.now() + length);
        return true;
    }

    private Draft open(long slot, BlockId parent, long deadline) {
        boolean isVoid = parent.slot() >= parameters.endSlot();
        return new Draft(
                slot, parent, isVoid ? BlockSource.Feed.EMPTY : source.open(slot, parent), context.now(), deadline);
    }

    private void pollNow() {
        if (draft != null) {
            nextPoll = context.wakeAt(context.now());
        }
    }

    private void sendFullSlices(Draft current) {
        int end = Math.min(parameters.maxSlices() - 1, current.slices + 1 + parameters.maxSlices() / LEAST_BURSTS);
        while (current.slices < end && current.feed.waitingBytes() > sliceRoom()) {
            List<byte[]> transactions = current.feed.take(sliceRoom());
            if (transactions.isEmpty()) {
                return;
            }
            current.transactions.addAll(transactions);
            send(nextSlice(current, transactions, false));
        }
    }

    private void confirmParent(Draft current) {
        if (!current.parentSettled
                && (!Window.startsAt(current.slot)
                        || readyParents.of(current.slot).contains(current.parent))) {
            current.parentSettled = true;
            current.feed.confirmParent();
        }
    }

    /** A window's first block ends only on a ready parent, and switches only if the early one is not ready. */
    private boolean settleParent(Draft current) {
        if (current.parentSettled) {
            return true;
        }
        List<BlockId> ready = readyParents.of(current.slot);
        if (ready.isEmpty()) {
            return false;
        }
        current.parent = Collections.max(ready, Comparator.comparingLong(BlockId::slot));
        // What the feed still holds was chosen for the other parent.
        current.feed = BlockSource.Feed.EMPTY;
        context.fired(Rule.PARENT_SWITCH, current.slot);
        return true;
    }

    private Block finish(Draft current) {
        List<byte[]> transactions = current.feed.take(sliceRoom());
        current.transactions.addAll(transactions);
        Stamp stamp = parameters.stampsBlocks() ? new Stamp(parameters.epoch(), context.clock.wallMillis()) : null;
        Block block = new Block(current.slot, current.parent, current.transactions, stamp);
        context.emit(new Effect.Proposed(block.id()));
        send(nextSlice(current, transactions, true).withStamp(stamp));
        // Keep the beat after a slight delay, but never rush blocks out to make up for a long one.
        boolean late = context.now() - current.deadline > parameters.slotNanos() / 2;
        long deadline = (late ? context.now() : Math.min(context.now(), current.deadline)) + parameters.slotNanos();
        draft = Window.startsAt(current.slot + 1) ? null : open(current.slot + 1, block.id(), deadline);
        return block;
    }

    private static Slice nextSlice(Draft current, List<byte[]> transactions, boolean last) {
        byte[] content = ByteWriter.encode(transactions, Block::writeTransactions);
        return Slice.unsigned(current.slot, current.slices++, last, current.parent, content);
    }

    private void send(Slice slice) {
        for (Shred shred : coder.encode(slice.withSignature(context.keys.sign(slice.statement())))) {
            int relay = parameters.schedule().relay(shred.slot(), shred.slice(), shred.index());
            context.emit(
                    relay == context.self ? new Effect.Broadcast(shred, context.self) : new Effect.Send(relay, shred));
        }
    }

    private int sliceRoom() {
        return context.keys.sliceContentBytes() - COUNT_BYTES;
    }
}
