package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.DiskTables;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateKeys;
import dev.afterglow.ledger.internal.tree.StateTree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Builds a state store in a new folder from another's entries, and holds only one call's worth in memory. Until it is
 * finished the folder does not open, and is good only for deleting. Thread-safe.
 */
public final class StateLoader implements AutoCloseable {
    private final ChainSpec spec;
    private final Application application;
    private final DiskTables tables;

    private StateLoader(ChainSpec spec, Application application, DiskTables tables) {
        this.spec = spec;
        this.application = application;
        this.tables = tables;
    }

    /** Throws {@link IllegalArgumentException} if the folder exists, or the network is of version 1. */
    public static StateLoader create(Path folder, ChainSpec spec, Application application) {
        if (!spec.rules().hasCheckpoints()) {
            throw new IllegalArgumentException("loading a state needs a new network: this one has genesis version 1");
        }
        if (Files.exists(folder)) {
            throw new IllegalArgumentException(folder + " already exists");
        }
        DiskTables tables = StateStore.openTables(folder, spec, application, new Batch());
        try {
            tables.database().expectBulk();
        } catch (RuntimeException e) {
            tables.close();
            throw e;
        }
        return new StateLoader(spec, application, tables);
    }

    /** Adds a chunk, which the caller has checked. Chunks may come in any order, and overlap. */
    public void add(StateChunk chunk) {
        write(chunk.entries());
    }

    /**
     * Makes the store that of a node which has just executed the checkpoint's block, and syncs it.
     *
     * @throws IllegalStateException if the chunks so far are not the checkpoint's whole state
     */
    public synchronized void finish(Checkpoint checkpoint) {
        try (Rows rows = Rows.of(tables)) {
            Hash root = new StoredTree(rows).ask(StateTree::root);
            if (!root.equals(checkpoint.stateRoot()) || !checkpoint.network().equals(spec.network())) {
                throw new IllegalStateException(
                        "the loaded state is not that of the checkpoint in slot " + checkpoint.slot());
            }
            Head head = Head.at(checkpoint, ChainRecords.readSets(rows));
            tables.write(History.putFirstSlot(checkpoint.slot() + 1, head.writeTo(new Batch())));
        }
        tables.sync();
        tables.database().flush();
    }

    /**
     * Adds entries of another network, under their {@link StateKeys}, to this one's first state. That network's time
     * and validators are left out. Entries load fastest in the order of their paths.
     */
    public void inherit(List<StateEntry> entries) {
        write(entries.stream().filter(entry -> !StateKeys.isChain(entry.key())).toList());
    }

    /**
     * Lets the application adapt what was inherited, makes that the state of the genesis block, and syncs it.
     *
     * @throws ApplicationException if the application rejects the settings
     */
    public synchronized void finishAsGenesis(Map<String, String> settings) {
        try (Rows rows = Rows.of(tables)) {
            FirstState.inheriting(rows, spec, application, settings).writeTo(tables);
        }
        tables.database().flush();
    }

    /** Makes an empty state of the genesis block, with which a node can start while it waits for a snapshot. */
    public synchronized void finishAsStandIn() {
        try (Rows rows = Rows.of(tables)) {
            FirstState.empty(rows, spec, application).writeTo(tables);
        }
    }

    private synchronized void write(List<StateEntry> entries) {
        Changes changes = new Changes();
        for (StateEntry entry : entries) {
            byte[] key = entry.key();
            byte[] value = entry.value();
            if (!StateKeys.isValid(key)) {
                throw new MalformedException("an entry's key belongs to no part of the state");
            }
            if ((long) key.length - 1 + value.length > StateKeys.MAX_ENTRY_BYTES) {
                throw new MalformedException(
                        "a key and its value take more than " + StateKeys.MAX_ENTRY_BYTES + " bytes");
            }
            changes.put(key, value);
        }
        FirstState.writeRooted(changes, spec, tables);
    }

    @Override
    public void close() {
        tables.close();
    }
}
