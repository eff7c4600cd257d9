package dev.afterglow.ledger.internal.tables;

import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import org.jspecify.annotations.Nullable;

/** A node's tables. */
public record DiskTables(Database database) implements Tables {
    @Override
    public Version freeze() {
        Database.Frozen frozen = database.freeze();
        return new Version() {
            @Override
            public byte @Nullable [] get(byte[] key) {
                return frozen.get(key);
            }

            @Override
            public void scan(byte[] from, byte[] to, boolean up, Database.Visitor visitor) {
                frozen.scan(from, to, up, visitor);
            }

            @Override
            public void close() {
                frozen.close();
            }
        };
    }

    @Override
    public void write(Batch batch) {
        database.write(batch);
    }

    @Override
    public void compact(byte[] from, byte[] to) {
        database.compact(from, to);
    }

    @Override
    public void sync() {
        database.sync();
    }

    @Override
    public RuntimeException damaged(String how) {
        return database.spec().damaged(how);
    }

    @Override
    public void close() {
        database.close();
    }
}
