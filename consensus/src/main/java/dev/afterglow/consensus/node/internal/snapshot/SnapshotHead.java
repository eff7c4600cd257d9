package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;

/** What a snapshot is the state of: a block, and its signed checkpoint. The signatures are not checked here. */
record SnapshotHead(BlockHeader block, SignedCheckpoint signed) {
    SnapshotHead {
        if (!block.id().equals(signed.body().block())) {
            throw new MalformedException("its header is not that of the checkpoint's block");
        }
    }

    static SnapshotHead read(ByteReader in) {
        return new SnapshotHead(BlockHeader.read(in), SignedCheckpoint.read(in));
    }

    void write(ByteWriter out) {
        block.write(out);
        signed.write(out);
    }

    long slot() {
        return block.slot();
    }

    Hash stateRoot() {
        return signed.body().stateRoot();
    }
}
