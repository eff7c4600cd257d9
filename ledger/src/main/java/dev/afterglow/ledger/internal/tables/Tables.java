package dev.afterglow.ledger.internal.tables;

import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import org.jspecify.annotations.Nullable;

/** Sorted keys and values, which one thread writes and any reads through frozen versions. */
public interface Tables extends AutoCloseable {
    /** The tables as they once were. */
    interface Version extends AutoCloseable {
        byte @Nullable [] get(byte[] key);

        /** Visits the keys from {@code from} up to but excluding {@code to}, lowest first or highest first. */
        void scan(byte[] from, byte[] to, boolean up, Database.Visitor visitor);

        @Override
        void close();
    }

    Version freeze();

    /** Writes all of a batch or none. */
    void write(Batch batch);

    /** Makes earlier writes survive a power failure. */
    void sync();

    /** Frees the space of what was deleted from {@code from} up to {@code to}. */
    default void compact(byte[] from, byte[] to) {}

    /** Returns the error for contents that make no sense. */
    RuntimeException damaged(String how);

    @Override
    void close();
}
