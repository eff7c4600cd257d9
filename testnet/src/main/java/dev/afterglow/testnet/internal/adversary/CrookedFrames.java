package dev.afterglow.testnet.internal.adversary;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Collections;
import java.util.List;

/** Sends frames that a node must refuse before it decodes them. */
final class CrookedFrames {
    /** Longer than any reply in a network of small blocks. It is shared, since hashing it takes longer than a trial. */
    private static final class Huge {
        static final Block BLOCK = new Block(
                1, new BlockId(0, Hash.ZERO), Collections.nCopies(140, new byte[Block.MAX_TRANSACTION_BYTES]));

        private Huge() {}
    }

    private final Conspirator member;
    private boolean sentHugeReply;

    CrookedFrames(Conspirator member) {
        this.member = member;
    }

    void onParentReady(long slot, BlockId parent) {
        int peer = member.anyPeer();
        if (member.tries(Tactic.UNREQUESTED_FRAMES, 2)) {
            Block block = new Block(slot, parent, Conspirator.marks(3));
            FinalityProof proof = new FinalityProof(block.id(), List.of(), List.of());
            member.stream(
                    peer,
                    switch (member.dice.nextInt(4)) {
                        case 0 -> new StreamMessage.Blocks(block.id(), List.of(block));
                        case 1 -> new StreamMessage.Root(proof);
                        case 2 -> new StreamMessage.RootPart(member.dice.nextInt(2), member.dice.nextInt(3), proof);
                        default -> new StreamMessage.RootPartRequest(parent.slot(), 1);
                    });
        }
        if (member.tries(Tactic.OVERSIZED_FRAMES, 8)) {
            byte[] bytes = new byte[2 * (int) new Bounds(member.parameters).keyBatch()];
            member.stream(
                    peer, new StreamMessage.Batch(new KeyBatch(member.self, member.parameters.batchOf(slot), bytes)));
        }
    }

    /** Perhaps answers with far more than was asked for, and tells whether it did. */
    boolean overwhelms(Effect.ServeBlocks serve) {
        if (sentHugeReply || !member.tries(Tactic.OVERSIZED_FRAMES, 16)) {
            return false;
        }
        sentHugeReply = true;
        member.stream(serve.peer(), new StreamMessage.Blocks(serve.request().block(), List.of(Huge.BLOCK)));
        return true;
    }
}
