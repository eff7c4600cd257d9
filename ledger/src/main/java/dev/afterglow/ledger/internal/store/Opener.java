package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.store.StoreException.Kind;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** Decides whether a folder holds a sound store, no store, or something to refuse, and opens it. */
final class Opener {
    static final byte[] IDENTITY = {0, 'i'};

    /** What the caller expects to find. */
    enum Expect {
        NOTHING,
        STORE,
        EITHER
    }

    private final StoreSpec spec;
    private final Expect expect;

    Opener(StoreSpec spec, Expect expect) {
        this.spec = spec;
        this.expect = expect;
    }

    /** Opens the store; a new one starts with {@code initial}. */
    Database open(Batch initial) {
        try {
            if (!Files.exists(spec.folder().resolve(SyncMark.FILE))) {
                refuseUnlessNew();
                Files.createDirectories(spec.folder());
            }
            NativeLibrary.load();
            SyncMark mark = SyncMark.lock(spec);
            Database database = openLocked(mark);
            try {
                if (mark.read() == 0) {
                    database.write(initial.put(IDENTITY, spec.identity()));
                    database.sync();
                    mark.force();
                    forceFolder(spec.folder().toAbsolutePath().getParent());
                }
                // After a kill, what was recovered may never have been synced, yet the caller will act on it.
                database.sync();
                return database;
            } catch (IOException | RuntimeException e) {
                database.close();
                throw e;
            }
        } catch (IOException e) {
            throw spec.error(e);
        }
    }

    private Database openLocked(SyncMark mark) throws IOException {
        Options options = Tuning.options(spec.type());
        RocksDB db = null;
        boolean handedOver = false;
        try {
            if (mark.isBlank()) {
                refuseUnlessNew();
                mark.write(0);
                mark.force();
            }
            long synced = mark.read();
            if (synced == 0) {
                // Its creation never finished, so nobody has relied on it.
                refuseIfExpected();
                options.setCreateIfMissing(true);
            } else if (expect == Expect.NOTHING) {
                throw alreadyExists();
            } else {
                inspect(options, synced);
            }
            db = RocksDB.open(options, spec.folder().toString());
            Database database = new Database(spec, db, options, mark, check(db, synced), synced);
            handedOver = true;
            return database;
        } catch (RocksDBException e) {
            throw spec.error(e);
        } finally {
            if (!handedOver) {
                if (db != null) {
                    db.close();
                }
                options.close();
                mark.close();
            }
        }
    }

    /** Looks before opening for writing, which would discard whatever follows a flaw in the log. */
    private void inspect(Options options, long synced) throws RocksDBException {
        if (!Files.exists(spec.folder().resolve("CURRENT"))) {
            throw spec.damaged("its file CURRENT is missing");
        }
        try (RocksDB db = RocksDB.openReadOnly(options, spec.folder().toString())) {
            check(db, synced);
        }
    }

    private long check(RocksDB db, long synced) throws RocksDBException {
        byte[] identity = db.get(IDENTITY);
        if (identity != null) {
            try {
                spec.checkIdentity(identity);
            } catch (MalformedException e) {
                throw spec.damaged("its identity is unreadable: " + e.getMessage());
            }
        }
        long writes = WriteCount.check(db, spec, synced);
        if (identity == null && writes > 0) {
            throw spec.damaged("its identity is missing");
        }
        return writes;
    }

    /** With no mark, there must be no data either: the mark is written first. */
    private void refuseUnlessNew() throws IOException {
        if (Files.isDirectory(spec.folder())) {
            try (Stream<Path> files = Files.list(spec.folder())) {
                if (files.anyMatch(file -> file.getFileName().toString().matches("CURRENT|\\d+\\.(log|sst)"))) {
                    throw expect == Expect.NOTHING
                            ? alreadyExists()
                            : spec.damaged("its file " + SyncMark.FILE + " is missing or empty");
                }
            }
        }
        refuseIfExpected();
    }

    private void refuseIfExpected() {
        if (expect == Expect.STORE) {
            throw spec.error(Kind.MISSING, "is missing");
        }
    }

    private StoreException alreadyExists() {
        return spec.error(Kind.ALREADY_EXISTS, "already exists");
    }

    static void forceFolder(@Nullable Path folder) throws IOException {
        if (folder != null
                && folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            try (FileChannel channel = FileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }
}
