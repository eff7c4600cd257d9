package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** New values of state keys, sorted by key. */
final class Changes {
    // An empty value stands for a deleted key.
    private final NavigableMap<byte[], Optional<byte[]>> values = new TreeMap<>(Arrays::compareUnsigned);

    /** Sets a key, or with null deletes it. The arrays are shared. */
    void put(byte[] key, byte @Nullable [] value) {
        values.put(key, Optional.ofNullable(value));
    }

    /** Returns a key's new value, or else what {@code unchanged} gives for it. */
    byte @Nullable [] get(byte[] key, Database.Reader unchanged) {
        Optional<byte[]> changed = values.get(key);
        return changed == null ? unchanged.get(key) : changed.orElse(null);
    }

    /** Returns the lowest changed key from this one on, or null. */
    byte @Nullable [] ceiling(byte[] key) {
        return values.ceilingKey(key);
    }

    void forEach(BiConsumer<byte[], byte @Nullable []> visitor) {
        values.forEach((key, value) -> visitor.accept(key, value.orElse(null)));
    }

    boolean isEmpty() {
        return values.isEmpty();
    }

    void moveTo(Changes target) {
        target.values.putAll(values);
        clear();
    }

    void clear() {
        values.clear();
    }

    void writeTo(Batch batch) {
        forEach((key, value) -> {
            if (value == null) {
                batch.delete(key);
            } else {
                batch.put(key, value);
            }
        });
    }
}
