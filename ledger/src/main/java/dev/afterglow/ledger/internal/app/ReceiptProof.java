package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tree.ListTree;

/** A transaction's receipt, and its way to the receipts root of the first checkpoint at or after its block. */
public record ReceiptProof(Checkpoint checkpoint, Hash id, Receipt receipt, ListTree.Proof path) {
    /** Tells whether the checkpoint, if it is true, certifies all of the receipt but its reason. */
    public boolean holds() {
        return path.proves(checkpoint.receiptsRoot(), receipt.item(id));
    }
}
