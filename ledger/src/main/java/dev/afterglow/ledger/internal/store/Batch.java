package dev.afterglow.ledger.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/** Changes that are written together or not at all. It holds no native memory. */
public final class Batch {
    private record Change(byte[] key, byte @Nullable [] value) {}

    private final List<Change> changes = new ArrayList<>();

    public Batch put(byte[] key, byte[] value) {
        changes.add(new Change(key, value));
        return this;
    }

    public Batch delete(byte[] key) {
        changes.add(new Change(key, null));
        return this;
    }

    /** Visits the changes in order; a null value deletes its key. */
    public void forEach(BiConsumer<byte[], byte @Nullable []> visitor) {
        changes.forEach(change -> visitor.accept(change.key(), change.value()));
    }

    int size() {
        return changes.size();
    }

    void clear() {
        changes.clear();
    }

    void copyTo(WriteBatch target) throws RocksDBException {
        for (Change change : changes) {
            if (change.value() == null) {
                target.delete(change.key());
            } else {
                target.put(change.key(), change.value());
            }
        }
    }
}
