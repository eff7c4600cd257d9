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

    private record Range(byte[] from, byte[] to) {}

    private final List<Change> changes = new ArrayList<>();
    private final List<Range> deletedRanges = new ArrayList<>();

    public Batch put(byte[] key, byte[] value) {
        changes.add(new Change(key, value));
        return this;
    }

    public Batch delete(byte[] key) {
        changes.add(new Change(key, null));
        return this;
    }

    /** Visits the changes in order; a null value deletes its key. There must be no deleted range. */
    public void forEach(BiConsumer<byte[], byte @Nullable []> visitor) {
        if (!deletedRanges.isEmpty()) {
            throw new IllegalStateException("a deleted range cannot be visited");
        }
        changes.forEach(change -> visitor.accept(change.key(), change.value()));
    }

    /**
     * Deletes the keys from {@code from} up to but excluding {@code to}, before the batch's other changes. Many of these
     * slow reads until they are compacted.
     */
    public Batch deleteRange(byte[] from, byte[] to) {
        deletedRanges.add(new Range(from, to));
        return this;
    }

    int size() {
        return changes.size();
    }

    void clear() {
        changes.clear();
        deletedRanges.clear();
    }

    void copyTo(WriteBatch target) throws RocksDBException {
        for (Range range : deletedRanges) {
            target.deleteRange(range.from(), range.to());
        }
        for (Change change : changes) {
            if (change.value() == null) {
                target.delete(change.key());
            } else {
                target.put(change.key(), change.value());
            }
        }
    }
}
