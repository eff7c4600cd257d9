package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Fetches blocks by hash. Each wanted block has one request open at a time, and a failed one goes to the next peer. */
final class Repair {
    /** Rotor is usually about to deliver a block that votes have just named. */
    private static final double GRACE_DELTAS = 0.25;

    private static final double PATIENCE_DELTAS = 2;

    private static final class Want {
        final BitSet asked = new BitSet();
        long aboveSlot;
        long deadline;
        int peer;
        boolean open;
        boolean forChain;
    }

    private final Scope scope;
    private final HeldBlocks blocks;
    private final Peers peers;
    private final FrameGate gate;
    private final Map<BlockId, Want> wants = new LinkedHashMap<>();

    /** The peer that last answered well. It is asked first. */
    private int helpful;

    private boolean receiving;

    Repair(Scope scope, HeldBlocks blocks, Peers peers, FrameGate gate) {
        this.scope = scope;
        this.blocks = blocks;
        this.peers = peers;
        this.gate = gate;
        this.helpful = peers.after(peers.self);
    }

    /** Fetches a block that some correct node has voted for, unless it is held. */
    void want(BlockId block) {
        if (block.slot() > 0 && blocks.header(block) == null) {
            wants.computeIfAbsent(block, this::newWant);
        }
    }

    /** Fetches a finalized block and its ancestors above a slot. This want outlasts pruning. */
    void wantWithAncestors(BlockId block, long aboveSlot) {
        Want want = wants.computeIfAbsent(block, this::newWant);
        want.aboveSlot = aboveSlot;
        want.forChain = true;
        if (receiving && !want.open) {
            want.deadline = scope.wakeAt(scope.now());
        }
    }

    void onBlock(BlockId block) {
        wants.remove(block);
    }

    boolean awaits(int peer, StreamMessage.Blocks reply) {
        Want want = wants.get(reply.requested());
        return want != null && want.asked.get(peer);
    }

    /** Hands on the blocks of a reply for as long as each is the one that the hash before it asks for. */
    void onReply(int peer, StreamMessage.Blocks reply, Consumer<Block> onBlock) {
        Want want = wants.get(reply.requested());
        if (want == null || !want.asked.get(peer)) {
            scope.drop(peer, Drop.UNREQUESTED);
            return;
        }
        BlockId expected = reply.requested();
        int count = 0;
        long bytes = 0;
        receiving = true;
        for (Block block : reply.blocks()) {
            if (!block.id().equals(expected)) {
                scope.drop(peer, Drop.BAD_REPAIR);
                break;
            }
            if (block.slot() <= want.aboveSlot) {
                // The tip may have moved since the request left.
                break;
            }
            if (block.transactions().size() > scope.parameters.maxTransactions()
                    || Slice.fewestFor(block.transactions()) > scope.parameters.maxSlices()) {
                scope.drop(peer, Drop.BAD_BLOCK);
                break;
            }
            count++;
            bytes += block.transactionBytes();
            // A peer that stops short loses its turn, or it could feed us a chain more slowly than it grows.
            boolean full = count == StreamMessage.Blocks.MAX_BLOCKS || bytes >= StreamMessage.Blocks.FULL_AT_BYTES / 2;
            helpful = full || block.parent().slot() <= want.aboveSlot ? peer : peers.after(peer);
            scope.fired(Rule.REPAIRED, block.slot());
            onBlock.accept(block);
            expected = block.parent();
        }
        receiving = false;
        if (wants.containsKey(reply.requested()) && want.open && want.peer == peer) {
            moveOn(want);
            // A pause, so that a block that nobody has yet does not spin the network.
            want.deadline = scope.wakeAt(scope.afterDeltas(GRACE_DELTAS));
        }
    }

    void tick() {
        wants.forEach((block, want) -> {
            if (scope.isDue(want.deadline)) {
                ask(block, want);
            }
        });
    }

    void pruneBelow(long slot) {
        wants.entrySet().removeIf(entry -> entry.getKey().slot() < slot && !entry.getValue().forChain);
    }

    /** Gives up on the committed chain's blocks, which others have brought. */
    void forgetUpTo(long slot) {
        wants.keySet().removeIf(block -> block.slot() <= slot);
    }

    private Want newWant(BlockId block) {
        Want want = new Want();
        want.aboveSlot = block.slot() - 1;
        want.peer = helpful;
        want.deadline = scope.wakeAt(scope.afterDeltas(GRACE_DELTAS));
        return want;
    }

    private void ask(BlockId block, Want want) {
        if (want.open || !peers.isUp(want.peer)) {
            moveOn(want);
        }
        want.open = true;
        want.deadline = scope.wakeAt(scope.afterDeltas(PATIENCE_DELTAS));
        if (want.peer != peers.self) {
            want.asked.set(want.peer);
            gate.askForBlocks(want.peer, new StreamMessage.BlockRequest(block, want.aboveSlot));
        }
    }

    private void moveOn(Want want) {
        want.open = false;
        want.peer = peers.after(want.peer);
    }
}
