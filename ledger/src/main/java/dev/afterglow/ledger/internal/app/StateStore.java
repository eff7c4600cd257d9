package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.store.StoreSpec;
import dev.afterglow.ledger.internal.store.TableKeys;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The application's state, receipts and state hashes on disk. A block is one atomic write, which is not synced: what a
 * power failure undoes is executed again from the chain.
 */
final class StateStore implements AutoCloseable {
    /** The last applied block, and the state hash after it. */
    record Head(BlockId block, Hash stateHash) {
        static Head read(ByteReader in) {
            return new Head(BlockId.read(in), in.hash());
        }

        void write(ByteWriter out) {
            block.write(out);
            out.hash(stateHash);
        }
    }

    private static final byte[] HEAD = TableKeys.of('a');
    private static final char HASHES = 'h';
    private static final char RECEIPTS = 'r';
    private static final char VALUES = 's';
    private static final byte[] HASH_TAG = "state".getBytes(StandardCharsets.US_ASCII);

    private final Database database;
    private volatile Head head;

    private StateStore(Database database) {
        this.database = database;
        this.head = database.require(HEAD, Head::read);
    }

    /** Opens the store, or creates it with the state {@code genesis}. */
    static StateStore open(StoreSpec spec, Overlay genesis) {
        BlockId block = Block.genesis(spec.network()).id();
        Head first = new Head(block, stateHash(Hash.ZERO, block, List.of(), genesis));
        Database database = Database.openOrCreate(spec, records(first, List.of(), genesis));
        try {
            return new StateStore(database);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    StoreSpec spec() {
        return database.spec();
    }

    Head head() {
        return head;
    }

    /** Starts on the changes of the block after the head. */
    Overlay overlay(long slot) {
        return new Overlay(slot, key -> database.get(TableKeys.of(VALUES, key)));
    }

    /** Returns the head that a block's effects would give. */
    Head headAfter(BlockId block, List<Outcome> outcomes, Overlay state) {
        return new Head(block, stateHash(head.stateHash(), block, outcomes, state));
    }

    void append(Head next, List<Outcome> outcomes, Overlay state) {
        database.write(records(next, outcomes, state));
        head = next;
    }

    @Nullable
    Receipt receipt(Hash id) {
        return database.get(TableKeys.of(RECEIPTS, id.toBytes()), Receipt::readSummary);
    }

    @Nullable
    Hash stateHash(long slot) {
        return database.get(TableKeys.of(HASHES, slot), ByteReader::hash);
    }

    /** Reads the state as it stands between two blocks. */
    <T> T view(Function<StateView, T> reads) {
        return database.atSnapshot(snapshot -> reads.apply(new StateView() {
            @Override
            public long slot() {
                return ByteReader.parse(Objects.requireNonNull(snapshot.get(HEAD)), Head::read)
                        .block()
                        .slot();
            }

            @Override
            public byte @Nullable [] get(byte[] key) {
                return snapshot.get(TableKeys.of(VALUES, key));
            }
        }));
    }

    void forEachValue(BiConsumer<byte[], byte[]> visitor) {
        database.scan(TableKeys.of(VALUES), TableKeys.end(VALUES), (key, value) -> {
            visitor.accept(Arrays.copyOfRange(key, 1, key.length), value);
            return true;
        });
    }

    private static Batch records(Head head, List<Outcome> outcomes, Overlay state) {
        Batch batch = new Batch();
        state.changes()
                .forEach((key, change) -> change.ifPresentOrElse(
                        value -> batch.put(TableKeys.of(VALUES, key), value),
                        () -> batch.delete(TableKeys.of(VALUES, key))));
        for (Outcome outcome : outcomes) {
            if (!outcome.replay()) {
                batch.put(
                        TableKeys.of(RECEIPTS, outcome.id().toBytes()),
                        ByteWriter.encode(outcome.receipt(), Receipt::writeSummary));
            }
        }
        return batch.put(
                        TableKeys.of(HASHES, head.block().slot()),
                        head.stateHash().toBytes())
                .put(HEAD, ByteWriter.encode(head, Head::write));
    }

    /** Chains each block's outcomes and changes to the hash before. Reasons are left out, so they may be reworded. */
    private static Hash stateHash(Hash before, BlockId block, List<Outcome> outcomes, Overlay state) {
        ByteWriter out = new ByteWriter().hash(before);
        block.write(out);
        out.list(outcomes, (outcome, item) -> item.flag(outcome.receipt().succeeded()));
        state.changes().forEach((key, change) -> {
            out.sized(key).flag(change.isPresent());
            change.ifPresent(out::sized);
        });
        return Hash.of(HASH_TAG, out.toBytes());
    }

    @Override
    public void close() {
        database.close();
    }
}
