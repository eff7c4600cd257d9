package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import dev.afterglow.ledger.internal.tree.Leaf;
import dev.afterglow.ledger.internal.tree.Paths;
import dev.afterglow.ledger.internal.tree.StateChunk;
import dev.afterglow.ledger.internal.tree.StateTree;
import dev.afterglow.ledger.internal.tree.TreeHashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The state tree in the state store, with the table that leads from a path back to its key. */
final class StoredTree {
    /** A state key and its new leaf. */
    record Change(byte[] key, Leaf leaf) {
        static Change of(byte[] key, byte @Nullable [] value) {
            return new Change(key, value == null ? Leaf.removal(key) : Leaf.of(key, value));
        }
    }

    private final Rows rows;
    private final Database.Reader values;
    private final StateTree tree;

    /** {@code values} reads the state that the tree describes. */
    StoredTree(Rows rows, Database.Reader values) {
        this.rows = rows;
        this.values = values;
        this.tree = new StateTree(new StateTree.Source() {
            @Override
            public byte @Nullable [] page(byte[] name) {
                return rows.get(Table.PAGES.key(name));
            }

            @Override
            public byte[] value(Hash path) {
                return valueOf(rows.require(keyOf(path), ByteReader::rest));
            }
        });
    }

    StoredTree(Rows rows) {
        this(rows, rows::get);
    }

    /** Asks the tree, and takes what it cannot read for damage. */
    <T> T ask(Function<StateTree, T> question) {
        try {
            return question.apply(tree);
        } catch (MalformedException e) {
            throw rows.damaged(String.valueOf(e.getMessage()));
        }
    }

    /** Adds the tree's side of these changes, given by path, to a batch. Returns the new root. */
    Hash update(Map<Hash, Change> changes, Batch batch) {
        StateTree.Sink sink = new StateTree.Sink() {
            @Override
            public void page(byte[] name, byte @Nullable [] page) {
                if (page == null) {
                    batch.delete(Table.PAGES.key(name));
                } else {
                    batch.put(Table.PAGES.key(name), page);
                }
            }

            @Override
            public void added(Hash path) {
                batch.put(keyOf(path), Objects.requireNonNull(changes.get(path)).key());
            }

            @Override
            public void removed(Hash path) {
                batch.delete(keyOf(path));
            }
        };
        return ask(old -> old.update(changes.values().stream().map(Change::leaf).toList(), sink));
    }

    /** See {@link CheckpointView#chunk}. */
    StateChunk chunk(Hash first, Hash last, int maxBytes) {
        if (Paths.compare(first, last) > 0) {
            throw new IllegalArgumentException("the range ends before it begins");
        }
        List<StateEntry> entries = new ArrayList<>();
        var walk = new Database.Visitor() {
            Hash end = last;
            long bytes;

            @Override
            public boolean visit(byte[] path, byte[] key) {
                byte[] value = valueOf(key);
                bytes += ByteWriter.varintBytes(key.length) + key.length;
                bytes += ByteWriter.varintBytes(value.length) + value.length;
                if (!entries.isEmpty() && (bytes > maxBytes || entries.size() == StateChunk.MOST_ENTRIES)) {
                    end = TreeHashes.path(entries.get(entries.size() - 1).key());
                    return false;
                }
                return entries.add(new StateEntry(key, value));
            }
        };
        byte[] lastKey = keyOf(last);
        rows.scan(keyOf(first), Arrays.copyOf(lastKey, lastKey.length + 1), true, walk);
        return new StateChunk(first, walk.end, entries, ask(whole -> whole.edges(first, walk.end)));
    }

    private byte[] valueOf(byte[] key) {
        byte[] value = values.get(key);
        if (value == null) {
            throw rows.damaged("a key of the state tree has no value");
        }
        return value;
    }

    private static byte[] keyOf(Hash path) {
        return Table.KEYS_BY_PATH.key(path.toBytes());
    }
}
