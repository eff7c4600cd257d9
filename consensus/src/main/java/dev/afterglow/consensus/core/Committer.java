package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Extends the stored chain to the highest finalized block. It follows parents down to the stored tip and has missing
 * ones fetched. Fetched blocks go to disk and only a cursor stays here, so a gap of any length takes bounded memory.
 */
final class Committer {
    private final Scope scope;
    private final HeldBlocks blocks;
    private final Repair repair;
    private BlockId tip;

    /** The proof whose ancestors are being followed. All from its block down to the cursor, exclusive, are stored. */
    private @Nullable FinalityProof target;

    private BlockId cursor;
    private @Nullable FinalityProof nextTarget;

    /** Nothing is done until others have brought the tip to this slot. */
    private long firstTip;

    Committer(Scope scope, HeldBlocks blocks, Repair repair, BlockId tip) {
        this.scope = scope;
        this.blocks = blocks;
        this.repair = repair;
        this.tip = tip;
        this.cursor = tip;
    }

    BlockId tip() {
        return tip;
    }

    void onProven(FinalityProof proof) {
        if (nextTarget == null || proof.block().slot() > nextTarget.block().slot()) {
            nextTarget = proof;
        }
        advance();
    }

    /** Leaves the chain up to this slot to another committer, which says when it is done through {@link #onTipMoved}. */
    void leaveUpTo(long slot) {
        firstTip = slot;
    }

    /** Takes a tip that others have committed. */
    void onTipMoved(BlockId moved) {
        if (moved.slot() <= tip.slot()) {
            return;
        }
        tip = moved;
        repair.forgetUpTo(tip.slot());
        if (target != null && target.block().slot() <= tip.slot()) {
            target = null;
        } else if (cursor.slot() < tip.slot()) {
            // The walk has passed the new tip, which is final too, and so lies on its way.
            cursor = tip;
        }
        advance();
    }

    void advance() {
        while (tip.slot() >= firstTip && (target != null || takeNextTarget())) {
            while (cursor.slot() > tip.slot()) {
                BlockHeader header = blocks.header(cursor);
                if (header == null) {
                    repair.wantWithAncestors(cursor, tip.slot());
                    return;
                }
                if (scope.parameters.stampsBlocks()
                        && cursor.equals(Objects.requireNonNull(target).block())) {
                    target = target.of(header, target.headers());
                }
                cursor = header.parent();
            }
            FinalityProof reached = Objects.requireNonNull(target);
            if (!cursor.equals(tip)) {
                throw new SafetyViolation("finalized " + reached.block() + " does not descend from finalized " + tip);
            }
            scope.emit(new Effect.Commit(reached));
            tip = reached.block();
            target = null;
        }
    }

    private boolean takeNextTarget() {
        if (nextTarget == null || nextTarget.block().slot() <= tip.slot()) {
            return false;
        }
        target = nextTarget;
        cursor = nextTarget.block();
        return true;
    }
}
