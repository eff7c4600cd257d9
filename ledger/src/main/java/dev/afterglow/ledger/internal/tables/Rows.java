package dev.afterglow.ledger.internal.tables;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.store.StoreException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One reader's hold on a version of the tables, which lasts until its last hold is closed. Application code reads
 * through this, so it is harmless when kept too long, and it remembers a failure that such code might swallow.
 */
public final class Rows implements AutoCloseable {
    private final Tables tables;
    private final Tables.Version version;
    private final AtomicInteger holds;
    private boolean closed;
    private @Nullable RuntimeException failure;

    private Rows(Tables tables, Tables.Version version, AtomicInteger holds) {
        this.tables = tables;
        this.version = version;
        this.holds = holds;
    }

    /** Holds the tables as they are now. */
    public static Rows of(Tables tables) {
        return new Rows(tables, tables.freeze(), new AtomicInteger(1));
    }

    /** Returns another hold on the same version, or null if the last one has been closed. */
    public @Nullable Rows share() {
        return holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0 ? null : new Rows(tables, version, holds);
    }

    public synchronized byte @Nullable [] get(byte[] key) {
        requireOpen();
        try {
            return version.get(key);
        } catch (StoreException e) {
            failure = e;
            throw e;
        }
    }

    /** Reads and decodes a value; null if there is none. */
    public <T> @Nullable T get(byte[] key, Function<ByteReader, T> format) {
        byte[] value = get(key);
        return value == null ? null : decode(value, format);
    }

    /** Reads and decodes a value that sound tables have. */
    public <T> T require(byte[] key, Function<ByteReader, T> format) {
        T value = get(key, format);
        if (value == null) {
            throw damaged("a record of table '" + (char) key[0] + "' is missing");
        }
        return value;
    }

    public <T> T decode(byte[] value, Function<ByteReader, T> format) {
        try {
            return ByteReader.parse(value, format);
        } catch (MalformedException e) {
            throw damaged("a record is unreadable: " + e.getMessage());
        }
    }

    /** Visits the keys from {@code from} up to but excluding {@code to}, lowest first or highest first. */
    public synchronized void scan(byte[] from, byte[] to, boolean up, Database.Visitor visitor) {
        requireOpen();
        try {
            if (Arrays.compareUnsigned(from, to) < 0) {
                version.scan(from, to, up, visitor);
            }
        } catch (StoreException e) {
            failure = e;
            throw e;
        }
    }

    /** Visits all of a range, lowest first. */
    public void forEach(byte[] from, byte[] to, BiConsumer<byte[], byte[]> visitor) {
        scan(from, to, true, (key, value) -> {
            visitor.accept(key, value);
            return true;
        });
    }

    /** Returns the first entry that {@link #scan} would visit, or null. */
    public Map.@Nullable Entry<byte[], byte[]> first(byte[] from, byte[] to, boolean up) {
        List<Map.Entry<byte[], byte[]>> found = new ArrayList<>();
        scan(from, to, up, (key, value) -> {
            found.add(Map.entry(key, value));
            return false;
        });
        return found.isEmpty() ? null : found.get(0);
    }

    public synchronized RuntimeException damaged(String how) {
        RuntimeException error = tables.damaged(how);
        failure = error;
        return error;
    }

    /** Throws if any read has failed. */
    public synchronized void requireSound() {
        if (failure != null) {
            throw failure;
        }
    }

    public synchronized void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the state was used after the call that it was passed to");
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            if (holds.decrementAndGet() == 0) {
                version.close();
            }
        }
    }
}
