package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;

/** Fetches and commits the chain up to the latest handover. It asks any peer, so it outlasts runs and needs none. */
final class Backfill {
    private final Scope scope;
    private final HeldBlocks blocks;
    private final Repair repair;
    private final Committer committer;
    private long goal;

    Backfill(Scope scope, HeldBlocks blocks, Peers links, FrameGate gate, BlockId tip) {
        this.scope = scope;
        this.blocks = blocks;
        this.repair = new Repair(scope, blocks, links, gate);
        this.committer = new Committer(scope, blocks, repair, tip);
    }

    BlockId tip() {
        return committer.tip();
    }

    /** Returns the slot up to which committing is left to this class. */
    long goal() {
        return goal;
    }

    void reach(FinalityProof handover) {
        goal = Math.max(goal, handover.block().slot());
        committer.onProven(handover);
        blocks.prune(goal, tip().slot());
    }

    void onTipMoved(BlockId tip) {
        committer.onTipMoved(tip);
    }

    boolean awaits(int link, StreamMessage.Blocks reply) {
        return repair.awaits(link, reply);
    }

    void onReply(int link, StreamMessage.Blocks reply) {
        repair.onReply(link, reply, this::onBlock);
    }

    void tick() {
        repair.tick();
    }

    private void onBlock(Block block) {
        repair.onBlock(block.id());
        if (blocks.add(block.id(), block.header())) {
            scope.emit(new Effect.StoreBlock(block));
        }
        committer.advance();
        blocks.prune(goal, tip().slot());
    }
}
