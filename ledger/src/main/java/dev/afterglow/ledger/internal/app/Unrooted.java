package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys that have changed since the tree was last brought up to date, at a checkpoint or at genesis.
 *
 * <p>Invariant: the undo table names each of them once, with its value of that time. So after a restart this is rebuilt,
 * and the last checkpoint can still be read.
 */
final class Unrooted {
    private record Before(byte[] key, byte @Nullable [] value) {
        static Before read(ByteReader in) {
            return new Before(in.sized(in.remaining()), in.flag() ? in.sized(in.remaining()) : null);
        }

        void write(ByteWriter out) {
            out.sized(key).flag(value != null);
            if (value != null) {
                out.sized(value);
            }
        }
    }

    private final Map<Hash, StoredTree.Change> byPath = new HashMap<>();
    private final List<byte[]> undoKeys = new ArrayList<>();

    /** Reads the undo table from a slot on, and returns the old values. */
    Changes recover(long firstSlot, Rows rows) {
        Changes undo = new Changes();
        rows.forEach(Table.UNDO.key(firstSlot), Table.UNDO.end(), (key, record) -> {
            undoKeys.add(key);
            for (Before before : rows.decode(record, in -> in.list(Integer.MAX_VALUE, Before::read))) {
                undo.put(before.key(), before.value());
                StoredTree.Change change = StoredTree.Change.of(before.key(), rows.get(before.key()));
                byPath.put(change.leaf().path(), change);
            }
        });
        return undo;
    }

    /** Adds to a batch what an ordinary block needs. Returns what to run once that is written. */
    Runnable note(long slot, Overlay state, Batch batch) {
        Map<Hash, StoredTree.Change> changes = byPath(state.changes());
        List<Before> firsts = new ArrayList<>();
        changes.forEach((path, change) -> {
            if (!byPath.containsKey(path)) {
                firsts.add(new Before(change.key(), state.stored(change.key())));
            }
        });
        byte[] key = Table.UNDO.key(slot);
        if (!firsts.isEmpty()) {
            batch.put(key, new ByteWriter().list(firsts, Before::write).toBytes());
        }
        return () -> {
            byPath.putAll(changes);
            if (!firsts.isEmpty()) {
                undoKeys.add(key);
            }
        };
    }

    /** Adds to a batch the tree after a checkpoint block, and returns its root. Call {@link #clear} once written. */
    Hash root(Changes last, Rows rows, Batch batch) {
        Map<Hash, StoredTree.Change> all = new HashMap<>(byPath);
        all.putAll(byPath(last));
        undoKeys.forEach(batch::delete);
        return new StoredTree(rows).update(all, batch);
    }

    void clear() {
        byPath.clear();
        undoKeys.clear();
    }

    static Map<Hash, StoredTree.Change> byPath(Changes changes) {
        Map<Hash, StoredTree.Change> byPath = new HashMap<>();
        changes.forEach((key, value) -> {
            StoredTree.Change change = StoredTree.Change.of(key, value);
            byPath.put(change.leaf().path(), change);
        });
        return byPath;
    }
}
