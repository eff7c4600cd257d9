package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import org.jspecify.annotations.Nullable;

/**
 * What executing the chain has given on this node, and with which code. It is kept with the chain and not with the
 * state, so that a state which is built again can be held to the history that clients were shown.
 */
public final class ExecutionRecord {
    static final char STATE_HASHES = 'x';
    private static final byte[] CODE = TableKeys.of('j');

    private final Database database;

    ExecutionRecord(Database database) {
        this.database = database;
    }

    /** Returns the state hash that the block in this slot gave, or null if none is recorded. */
    public @Nullable Hash stateHash(long slot) {
        return database.get(TableKeys.of(STATE_HASHES, slot), ByteReader::hash);
    }

    public void putStateHash(long slot, Hash stateHash) {
        database.write(new Batch().put(TableKeys.of(STATE_HASHES, slot), stateHash.toBytes()));
    }

    /** Forgets every state hash, so that the next execution sets the history. */
    public void forgetStateHashes() {
        database.write(new Batch().deleteRange(TableKeys.of(STATE_HASHES), TableKeys.end(STATE_HASHES)));
    }

    /** Records the hash of the application's code, and returns the one from before, or null at the first start. */
    public @Nullable Hash swapCode(Hash code) {
        Hash before = database.get(CODE, ByteReader::hash);
        if (!code.equals(before)) {
            database.write(new Batch().put(CODE, code.toBytes()));
        }
        return before;
    }
}
