package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.KeyProof;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import dev.afterglow.ledger.internal.tree.StateTree;
import org.jspecify.annotations.Nullable;

/**
 * The state as it was at one checkpoint, while execution goes on. Any thread may read it. Close it when done: until
 * then the store keeps every value that has been overwritten since.
 */
public final class CheckpointView implements AutoCloseable {
    private final Checkpoint checkpoint;
    private final Rows rows;
    private final Changes undo;
    private final StoredTree tree;

    /** {@code undo} leads back from the values in {@code rows} to those of the checkpoint, and never changes. */
    CheckpointView(Checkpoint checkpoint, Rows rows, Changes undo) {
        this.checkpoint = checkpoint;
        this.rows = rows;
        this.undo = undo;
        this.tree = new StoredTree(rows, key -> undo.get(key, rows::get));
    }

    /** Returns another view of the same state, or null if this and all others are closed. */
    @Nullable
    CheckpointView share() {
        Rows shared = rows.share();
        return shared == null ? null : new CheckpointView(checkpoint, shared, undo);
    }

    public Checkpoint checkpoint() {
        return checkpoint;
    }

    /** Returns the value of one of the {@link StateKeys}, or null if it has none. */
    public byte @Nullable [] value(byte[] stateKey) {
        byte[] value = StateKeys.isValid(stateKey) ? undo.get(stateKey, rows::get) : null;
        return value == null ? null : value.clone();
    }

    /** Proves {@link #value} against the checkpoint's state root. */
    public KeyProof prove(byte[] stateKey) {
        return tree.ask(whole -> whole.prove(stateKey));
    }

    /**
     * Returns the entries from one path to another, with their proof. The chunk ends early where its entries would take
     * more than {@code maxBytes}, but never before the first. The proof adds about 2 KB, and at most 18 KB.
     */
    public StateChunk chunk(Hash first, Hash last, int maxBytes) {
        return tree.chunk(first, last, maxBytes);
    }

    /** Returns the number of entries. */
    public long size() {
        return tree.ask(StateTree::size);
    }

    @Override
    public void close() {
        rows.close();
    }
}
