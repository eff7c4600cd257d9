package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.tables.MemoryTables;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tables.Tables;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateTree;
import dev.afterglow.ledger.internal.tree.TreeHashes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The state of the genesis block, as the application makes it. It is stored in several writes, of which the head is last. */
final class FirstState {
    private static final int KEYS_PER_WRITE = 16_384;

    private final ChainSpec spec;
    private final Changes changes;
    private final Head head;

    private FirstState(ChainSpec spec, Application application, Rows rows, Hash before, Consumer<State> code) {
        BlockId block = Block.genesis(spec.network()).id();
        BlockState state = new BlockState(spec, rows, block, BlockFacts.ofGenesis(spec), Sets.ofGenesis(spec.roster()));
        try {
            ApplicationThread.call(() -> {
                code.accept(state);
                return true;
            });
        } catch (StoreException e) {
            throw e;
        } catch (RuntimeException | AssertionError | LinkageError e) {
            throw ApplicationException.of(application, "rejects its genesis settings", e);
        }
        state.keep();
        this.spec = spec;
        this.changes = state.overlay.changes();
        this.head = new Head(block, Head.stateHash(before, block, List.of(), changes), state.facts, state.sets, null);
        if (spec.rules().hasCheckpoints()) {
            ChainRecords.putTime(state.facts.timeMillis(), changes);
            ChainRecords.putGenesis(spec.roster(), changes);
        }
    }

    /** Runs {@link Application#genesis} on nothing. Throws {@link ApplicationException} if it rejects the settings. */
    static FirstState of(ChainSpec spec, Application application, Map<String, String> settings) {
        try (Rows nothing = Rows.of(new MemoryTables())) {
            return new FirstState(
                    spec, application, nothing, Hash.ZERO, state -> application.genesis(state, sorted(settings)));
        }
    }

    /** Makes a state that the application has had no part in. */
    static FirstState empty(Rows rows, ChainSpec spec, Application application) {
        return new FirstState(spec, application, rows, Hash.ZERO, state -> {});
    }

    /** Runs {@link Application#inherit} on another network's entries. */
    static FirstState inheriting(Rows rows, ChainSpec spec, Application application, Map<String, String> settings) {
        Hash inherited = new StoredTree(rows).ask(StateTree::root);
        return new FirstState(
                spec, application, rows, inherited, state -> application.inherit(state, sorted(settings)));
    }

    private static Map<String, String> sorted(Map<String, String> settings) {
        return Collections.unmodifiableMap(new TreeMap<>(settings));
    }

    /** Stores this state, once. If that is cut short, doing it all again gives the same result. */
    void writeTo(Tables tables) {
        record Entry(Hash path, byte[] key, byte @Nullable [] value) {}
        List<Entry> entries = new ArrayList<>();
        changes.forEach((key, value) -> entries.add(new Entry(TreeHashes.path(key), key, value)));
        changes.clear();
        // In the tree's order, each of its pages is written about once.
        entries.sort(Comparator.comparing(Entry::path, Paths::compare));
        for (int start = 0; start < entries.size(); start += KEYS_PER_WRITE) {
            Changes some = new Changes();
            entries.subList(start, Math.min(entries.size(), start + KEYS_PER_WRITE))
                    .forEach(entry -> some.put(entry.key(), entry.value()));
            writeRooted(some, spec, tables);
        }
        tables.write(head.writeTo(new Batch()).delete(Table.AWAITS_GENESIS.key()));
        tables.sync();
    }

    /** Writes changes that belong to no block, and brings the tree up to date at once. */
    static void writeRooted(Changes changes, ChainSpec spec, Tables tables) {
        Batch batch = new Batch();
        changes.writeTo(batch);
        if (spec.rules().hasCheckpoints()) {
            try (Rows rows = Rows.of(tables)) {
                new StoredTree(rows).update(Unrooted.byPath(changes), batch);
            }
        }
        tables.write(batch);
    }
}
