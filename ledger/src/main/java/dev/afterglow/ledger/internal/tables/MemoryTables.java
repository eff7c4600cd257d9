package dev.afterglow.ledger.internal.tables;

import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Tables for a test of an application. They keep every value that was ever written, so freezing them is free. */
public final class MemoryTables implements Tables {
    private static final class Value {
        final long write;
        final byte @Nullable [] bytes;
        final @Nullable Value older;

        Value(long write, byte @Nullable [] bytes, @Nullable Value older) {
            this.write = write;
            this.bytes = bytes;
            this.older = older;
        }
    }

    private final NavigableMap<byte[], Value> values = new ConcurrentSkipListMap<>(Arrays::compareUnsigned);
    private long writes;

    @Override
    public synchronized Version freeze() {
        long seen = writes;
        return new Version() {
            @Override
            public byte @Nullable [] get(byte[] key) {
                return after(seen, values.get(key));
            }

            @Override
            public void scan(byte[] from, byte[] to, boolean up, Database.Visitor visitor) {
                NavigableMap<byte[], Value> range = values.subMap(from, true, to, false);
                for (Map.Entry<byte[], Value> entry : (up ? range : range.descendingMap()).entrySet()) {
                    byte[] value = after(seen, entry.getValue());
                    if (value != null && !visitor.visit(entry.getKey().clone(), value)) {
                        return;
                    }
                }
            }

            @Override
            public void close() {}
        };
    }

    private static byte @Nullable [] after(long write, @Nullable Value newest) {
        Value value = newest;
        while (value != null && value.write > write) {
            value = value.older;
        }
        return value == null || value.bytes == null ? null : value.bytes.clone();
    }

    @Override
    public synchronized void write(Batch batch) {
        long write = ++writes;
        batch.forEach((key, bytes) -> values.put(key, new Value(write, bytes, values.get(key))));
    }

    @Override
    public void sync() {}

    @Override
    public RuntimeException damaged(String how) {
        return new IllegalStateException("the state in memory is damaged: " + how);
    }

    @Override
    public void close() {}
}
