package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointArchive;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.CheckpointView;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HexFormat;

/** Writes the state of a node that is not running to a snapshot file. */
public final class Saving {
    /** What a file holds. */
    public record Saved(Manifest manifest, Contents.Sum sum) {}

    private Saving() {}

    /** Writes the state at the latest checkpoint, with its proof. Throws {@link InputException} if there is none. */
    public static Saved save(Genesis genesis, Stores stores, OutputStream out) throws IOException {
        try (CheckpointView view = stores.executor().pinCheckpoint()) {
            if (view == null) {
                throw new InputException("this node has not reached a checkpoint yet; let it run for longer");
            }
            Checkpoint own = view.checkpoint();
            LinkedCheckpoint linked =
                    new CheckpointArchive(genesis, stores.chain().checkpoints()).linked(own.slot());
            if (linked == null || !linked.signed().body().equals(own)) {
                throw new InputException("this node stopped before others had signed its latest checkpoint, in slot "
                        + own.slot() + "; run it again for a moment");
            }
            Manifest manifest =
                    new Manifest(genesis.application(), genesis.networkId(), header(stores, own.block()), linked);
            return new Saved(
                    manifest,
                    new SnapshotWriter(out, manifest)
                            .writeChunks(first -> view.chunk(first, Paths.LAST, SnapshotWriter.CHUNK_BYTES)));
        }
    }

    /** Writes the state of a version 1 network as it stands, which nothing proves. */
    public static Saved export(Genesis genesis, Stores stores, OutputStream out) throws IOException {
        BlockExecutor executor = stores.executor();
        Manifest manifest =
                new Manifest(genesis.application(), genesis.networkId(), header(stores, executor.appliedBlock()), null);
        return new Saved(manifest, new SnapshotWriter(out, manifest).writeEntries(visitor -> {
                    // A transaction need not name its network, so the new one must refuse these too.
                    if (!executor.application().stopsReplays()) {
                        executor.forEachSpentId(id -> visitor.accept(StateKeys.ofSpent(id), new byte[0]));
                    }
                    executor.forEachValue((key, value) -> {
                        requireFits(key, value);
                        visitor.accept(StateKeys.ofApplication(key), value);
                    });
                }));
    }

    private static void requireFits(byte[] key, byte[] value) {
        if ((long) key.length + value.length > StateKeys.MAX_ENTRY_BYTES) {
            throw new InputException("the key that begins with "
                    + HexFormat.of().formatHex(key, 0, Math.min(key.length, Hash.BYTES))
                    + " (hex) and its value take more than the " + StateKeys.MAX_ENTRY_BYTES
                    + " bytes that version 2 allows");
        }
    }

    private static BlockHeader header(Stores stores, BlockId block) {
        BlockHeader header = stores.chain().header(block);
        if (header == null) {
            throw new InputException("this node's chain lacks block " + block
                    + ", which its state has executed; run it again for a moment");
        }
        return header;
    }
}
