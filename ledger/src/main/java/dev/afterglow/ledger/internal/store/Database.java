package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.store.StoreException.Kind;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * An open RocksDB that any thread may use or close. Every failure is a {@link StoreException}.
 *
 * <p>No native handle leaves this class, and each is used only under the read lock, which {@link #close} waits out.
 * TableKeys that start with a zero byte are reserved.
 */
public final class Database implements AutoCloseable {
    private static final long BULK_BUFFER_BYTES = 32 << 20;
    private static final int BULK_FILES_PER_COMPACTION = 12;

    /** Reads single keys. */
    public interface Reader {
        byte @Nullable [] get(byte[] key);
    }

    /** Sees the entries of a scan. */
    public interface Visitor {
        /** Returns whether to go on. */
        boolean visit(byte[] key, byte[] value);
    }

    private interface Call<T extends @Nullable Object> {
        T run() throws RocksDBException, IOException;
    }

    private interface Change {
        void run() throws RocksDBException, IOException;
    }

    private final StoreSpec spec;
    private final RocksDB db;
    private final Options options;
    private final SyncMark mark;
    private final WriteOptions unsynced = new WriteOptions();
    private final CompactRangeOptions compaction = new CompactRangeOptions().setExclusiveManualCompaction(false);
    private final AtomicBoolean closing = new AtomicBoolean();
    private final ReadWriteLock lifetime = new ReentrantReadWriteLock();
    private final Set<Frozen> frozen = ConcurrentHashMap.newKeySet();
    private final Object writeLock = new Object();
    private final Object syncLock = new Object();

    private volatile long writes;
    private long syncedWrites;
    private volatile @Nullable StoreException failure;
    private boolean closed;

    Database(StoreSpec spec, RocksDB db, Options options, SyncMark mark, long writes, long syncedWrites) {
        this.spec = spec;
        this.db = db;
        this.options = options;
        this.mark = mark;
        this.writes = writes;
        this.syncedWrites = syncedWrites;
    }

    /** Opens a store, or creates it with {@code initial} as its first write. */
    public static Database openOrCreate(StoreSpec spec, Batch initial) {
        return new Opener(spec, Opener.Expect.EITHER).open(initial);
    }

    public StoreSpec spec() {
        return spec;
    }

    public byte @Nullable [] get(byte[] key) {
        return this.<byte @Nullable []>call(() -> db.get(key));
    }

    /** Reads and decodes a value; null if there is none. */
    public <T> @Nullable T get(byte[] key, Function<ByteReader, T> format) {
        byte[] value = get(key);
        return value == null ? null : decode(value, format);
    }

    /** Reads and decodes a value that a sound store always has. */
    public <T> T require(byte[] key, Function<ByteReader, T> format) {
        byte[] value = get(key);
        if (value == null) {
            throw spec.damaged("a record of table '" + (char) key[0] + "' is missing");
        }
        return decode(value, format);
    }

    <T> T decode(byte[] value, Function<ByteReader, T> format) {
        try {
            return ByteReader.parse(value, format);
        } catch (MalformedException e) {
            throw spec.damaged("a record is unreadable: " + e.getMessage());
        }
    }

    /** Keeps the store as it is now, whatever is written meanwhile, until the result or the store is closed. */
    public Frozen freeze() {
        return call(() -> {
            Frozen view = new Frozen();
            frozen.add(view);
            return view;
        });
    }

    /** Visits the keys from {@code from} up to but excluding {@code to}, lowest first. */
    public void scan(byte[] from, byte[] to, Visitor visitor) {
        scan(null, from, to, true, visitor);
    }

    /** Visits the keys from {@code from} up to but excluding {@code to}, highest first. */
    void scanDown(byte[] from, byte[] to, Visitor visitor) {
        scan(null, from, to, false, visitor);
    }

    private void scan(@Nullable Snapshot at, byte[] from, byte[] to, boolean up, Visitor visitor) {
        call(() -> {
            try (Slice lower = new Slice(from);
                    Slice upper = new Slice(to);
                    ReadOptions range = new ReadOptions().setSnapshot(at);
                    RocksIterator entries =
                            db.newIterator(range.setIterateLowerBound(lower).setIterateUpperBound(upper))) {
                Runnable first = up ? entries::seekToFirst : entries::seekToLast;
                Runnable next = up ? entries::next : entries::prev;
                first.run();
                while (entries.isValid() && visitor.visit(entries.key(), entries.value())) {
                    next.run();
                }
                entries.status();
                return true;
            }
        });
    }

    /** Writes atomically. The write survives a kill of the process, and after {@link #sync} a power failure too. */
    public void write(Batch batch) {
        change(() -> {
            try (WriteBatch target = new WriteBatch()) {
                batch.copyTo(target);
                append(target);
            }
        });
    }

    private void append(WriteBatch batch) throws RocksDBException {
        synchronized (writeLock) {
            long number = writes + 1;
            WriteCount.stamp(batch, number);
            db.write(unsynced, batch);
            writes = number;
        }
    }

    /** Makes all earlier writes durable with one fdatasync, or none if they already are. */
    public void sync() {
        change(() -> {
            synchronized (syncLock) {
                requireSound();
                long covered = writes;
                if (covered > syncedWrites) {
                    try {
                        db.syncWal();
                    } catch (RocksDBException e) {
                        // Before the lock is released, or a waiting thread could sync again and seem to succeed.
                        throw fail(spec.error(e));
                    }
                    mark.write(covered);
                    syncedWrites = covered;
                }
            }
        });
    }

    /**
     * Fills the two log files that RocksDB then reuses in turn. Syncing a file that is overwritten in place spares the
     * file system the commit of its own journal that a growing file needs.
     */
    void fillLogFiles(int bytes) {
        for (int file = 0; file < 2; file++) {
            change(() -> {
                try (WriteBatch filler = new WriteBatch();
                        FlushOptions untilDone = new FlushOptions()) {
                    filler.putLogData(new byte[bytes]);
                    append(filler);
                    sync();
                    db.flush(untilDone);
                }
            });
        }
    }

    /** Rewrites the files that hold this range of keys, so that what was deleted there leaves the disk. Blocks until that is done, or the store is being closed. */
    public void compact(byte[] from, byte[] to) {
        change(() -> {
            try {
                db.compactRange(db.getDefaultColumnFamily(), from, to, compaction);
            } catch (RocksDBException e) {
                if (!closing.get()) {
                    throw e;
                }
            }
        });
    }

    /** Suits the store to being filled in one go, at the price of up to 128 MB outside the heap, until it is closed. */
    public void expectBulk() {
        change(() -> db.setOptions(MutableColumnFamilyOptions.builder()
                .setWriteBufferSize(BULK_BUFFER_BYTES)
                .setLevel0FileNumCompactionTrigger(BULK_FILES_PER_COMPACTION)
                .setMaxBytesForLevelBase(BULK_FILES_PER_COMPACTION * BULK_BUFFER_BYTES)
                .build()));
    }

    /** Moves the log into table files, so that the next opening need not replay it. */
    public void flush() {
        change(() -> {
            try (FlushOptions untilDone = new FlushOptions()) {
                db.flush(untilDone);
            }
        });
    }

    /** Throws if the store is closed, for callers that answer from memory. */
    public void requireOpen() {
        call(() -> true);
    }

    private void change(Change change) {
        call(() -> {
            requireSound();
            try {
                change.run();
                return true;
            } catch (RocksDBException e) {
                throw fail(spec.error(e));
            } catch (IOException e) {
                throw fail(spec.error(e));
            }
        });
    }

    /** One failure ends all writing: the system may have dropped the data, and would report a second sync as done. */
    private StoreException fail(StoreException error) {
        failure = error;
        return error;
    }

    private void requireSound() {
        StoreException first = failure;
        if (first != null) {
            throw new StoreException(first.kind(), String.valueOf(first.getMessage()), first);
        }
    }

    private <T extends @Nullable Object> T call(Call<T> call) {
        lifetime.readLock().lock();
        try {
            if (closed) {
                throw spec.error(Kind.CLOSED, "is closed");
            }
            return call.run();
        } catch (RocksDBException e) {
            throw spec.error(e);
        } catch (IOException e) {
            throw spec.error(e);
        } finally {
            lifetime.readLock().unlock();
        }
    }

    /** Waits for calls in progress, syncs unless a write has failed, and closes. Closing again does nothing. */
    @Override
    public void close() {
        synchronized (closing) {
            if (!closing.getAndSet(true)) {
                compaction.setCanceled(true);
            }
        }
        lifetime.writeLock().lock();
        try {
            if (!closed) {
                syncAndRelease();
            }
        } finally {
            closed = true;
            lifetime.writeLock().unlock();
        }
    }

    private void syncAndRelease() {
        frozen.forEach(Frozen::close);
        try (mark;
                options;
                unsynced;
                compaction;
                db) {
            if (failure == null) {
                sync();
            }
        } catch (IOException e) {
            throw spec.error(e);
        }
    }

    /** The store as it once was. Any thread may read it, but none while another closes it. */
    public final class Frozen implements AutoCloseable {
        private final Snapshot snapshot = db.getSnapshot();
        private final ReadOptions reads = new ReadOptions().setSnapshot(snapshot);
        private volatile boolean released;

        private Frozen() {}

        public byte @Nullable [] get(byte[] key) {
            return Database.this.<byte @Nullable []>call(() -> {
                requireHeld();
                return db.get(reads, key);
            });
        }

        /** Visits the keys from {@code from} up to but excluding {@code to}, lowest first or highest first. */
        public void scan(byte[] from, byte[] to, boolean up, Visitor visitor) {
            call(() -> {
                requireHeld();
                Database.this.scan(snapshot, from, to, up, visitor);
                return true;
            });
        }

        private void requireHeld() {
            if (released) {
                throw new IllegalStateException("a view of " + spec + " was used after it was closed");
            }
        }

        @Override
        public void close() {
            lifetime.readLock().lock();
            try {
                if (frozen.remove(this)) {
                    released = true;
                    reads.close();
                    db.releaseSnapshot(snapshot);
                }
            } finally {
                lifetime.readLock().unlock();
            }
        }
    }
}
