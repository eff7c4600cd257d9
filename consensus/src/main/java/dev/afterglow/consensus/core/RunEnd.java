package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a run's last block, below any finalized block at or after the end slot, and makes the handover. */
final class RunEnd {
    private final Context context;
    private final HeldBlocks blocks;
    private final Repair repair;

    /** From the certified block down to the cursor's child. All are void. */
    private final List<BlockHeader> above = new ArrayList<>();

    private @Nullable FinalityProof target;
    private @Nullable FinalityProof handover;

    RunEnd(Context context, HeldBlocks blocks, Repair repair) {
        this.context = context;
        this.blocks = blocks;
        this.repair = repair;
    }

    /** Takes the proof of a block at or after the end slot. The lowest has the fewest blocks to fetch. */
    void onProven(FinalityProof proof) {
        if (handover == null
                && (target == null || proof.block().slot() < target.block().slot())) {
            target = proof;
            above.clear();
            advance();
        }
    }

    void advance() {
        while (target != null && handover == null) {
            BlockId cursor = above.isEmpty()
                    ? target.block()
                    : above.get(above.size() - 1).parent();
            BlockHeader header = blocks.header(cursor);
            if (header == null) {
                repair.wantWithAncestors(cursor, context.parameters.endSlot() - 1);
                return;
            }
            if (context.parameters.rules().isVoid(header)) {
                above.add(header);
            } else {
                handover = target.of(header, above);
            }
        }
    }

    @Nullable
    FinalityProof handover() {
        return handover;
    }
}
