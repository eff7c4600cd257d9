package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.StoreException.Kind;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/**
 * Which store is meant: where it lies, and the identity that it must carry.
 *
 * @param owner whom it belongs to within the network, in words, such as "validator 3"
 */
public record StoreSpec(Type type, Path folder, Hash network, String owner) {
    /** The kinds of store, each with the version of its format. */
    public enum Type {
        /** The journal of a validator in a version 1 genesis, which the first release can read too. */
        FIRST_JOURNAL("signing journal", 1),
        JOURNAL("signing journal", 2),
        CHAIN("chain store", 1),
        STATE("application state", 1);

        private final String title;
        private final int version;

        Type(String title, int version) {
            this.title = title;
            this.version = version;
        }
    }

    byte[] identity() {
        return new ByteWriter()
                .sized(type.title.getBytes(StandardCharsets.UTF_8))
                .varint(type.version)
                .hash(network)
                .bytes(owner.getBytes(StandardCharsets.UTF_8))
                .toBytes();
    }

    void checkIdentity(byte[] stored) {
        ByteReader in = new ByteReader(stored);
        String title = new String(in.sized(stored.length), StandardCharsets.UTF_8);
        if (!title.equals(type.title)) {
            throw error(Kind.WRONG_OWNER, "is another kind of store: " + title);
        }
        checkVersion(in.varint(), type.version);
        Hash storedNetwork = in.hash();
        if (!storedNetwork.equals(network)) {
            throw error(Kind.WRONG_NETWORK, "belongs to network " + storedNetwork + ", not to " + network);
        }
        String storedOwner = new String(in.rest(), StandardCharsets.UTF_8);
        if (!storedOwner.equals(owner)) {
            throw error(Kind.WRONG_OWNER, "belongs to " + storedOwner + ", not to " + owner);
        }
    }

    void checkVersion(long found, int known) {
        if (found != known) {
            throw error(Kind.UNKNOWN_VERSION, "has format version " + found + "; this release reads version " + known);
        }
    }

    public StoreException damaged(String how) {
        return error(Kind.DAMAGED, "is damaged: " + how);
    }

    StoreException error(Kind kind, String predicate) {
        return new StoreException(kind, this + " " + predicate, null);
    }

    StoreException error(RocksDBException cause) {
        Status status = cause.getStatus();
        String detail = String.valueOf(cause.getMessage());
        // Java's Status has no code for a file that RocksDB knows of and cannot find.
        boolean fileLost = SystemMessages.meansMissingFile(detail);
        if (fileLost || (status != null && status.getCode() == Status.Code.Corruption)) {
            return new StoreException(Kind.DAMAGED, this + " is damaged: " + detail, cause);
        }
        return ioError(detail, status != null && status.getSubCode() == Status.SubCode.NoSpace, cause);
    }

    StoreException error(IOException cause) {
        String detail = cause instanceof AccessDeniedException
                ? "permission denied: " + cause.getMessage()
                : cause.getClass().getSimpleName() + ": " + cause.getMessage();
        return ioError(detail, false, cause);
    }

    private StoreException ioError(String detail, boolean noSpace, Exception cause) {
        return noSpace || SystemMessages.meansFullDisk(detail)
                ? new StoreException(Kind.DISK_FULL, this + " cannot be written, as the disk is full: " + detail, cause)
                : new StoreException(Kind.IO_ERROR, this + " met an I/O error: " + detail, cause);
    }

    @Override
    public String toString() {
        return "the " + type.title + " in " + folder;
    }
}
