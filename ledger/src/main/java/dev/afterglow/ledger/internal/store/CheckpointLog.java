package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The chain store's signed checkpoints, links and evidence about checkpoints, as opaque bytes.
 *
 * <p>Signatures are large, and a checkpoint also vouches for all before it. So only the two latest stretches of
 * {@value #STRETCH_SLOTS} slots keep every signed checkpoint, and each older stretch keeps its last. Links stay for good.
 */
public final class CheckpointLog {
    public static final int STRETCH_SLOTS = 256;

    /** Beyond this, the oldest epoch's evidence gives way. */
    public static final int MOST_EVIDENCE = 256;

    private static final char SIGNED = 'c';
    private static final char EVIDENCE = 'd';
    private static final char LINKS = 'k';
    private static final byte[] SETTLED = TableKeys.of('K');

    private final Database database;

    CheckpointLog(Database database) {
        this.database = database;
    }

    /** Stores a signed checkpoint, in place of any with this slot, and thins out the stretches that have become old. */
    public synchronized void put(long slot, byte[] signed) {
        long newest = latestSlot() / STRETCH_SLOTS;
        long own = slot / STRETCH_SLOTS;
        database.write(new Batch().put(TableKeys.of(SIGNED, slot), signed));
        if (own < newest - 1) {
            thin(own);
        }
        for (long stretch = Math.max(0, newest - 1); stretch <= newest && stretch < own - 1; stretch++) {
            thin(stretch);
        }
    }

    private void thin(long stretch) {
        List<byte[]> keys = keys(
                TableKeys.of(SIGNED, stretch * STRETCH_SLOTS), TableKeys.of(SIGNED, (stretch + 1) * STRETCH_SLOTS));
        deleteAllButLast(keys, 1);
    }

    /** Returns the first signed checkpoint at or after a slot. */
    public <T> @Nullable T from(long slot, Function<ByteReader, T> format) {
        List<T> found = read(TableKeys.of(SIGNED, slot), TableKeys.end(SIGNED), 1, format);
        return found.isEmpty() ? null : found.get(0);
    }

    /** Returns the slot of the latest signed checkpoint, or 0 if there is none. */
    public long latestSlot() {
        long[] latest = {0};
        database.scanDown(TableKeys.of(SIGNED), TableKeys.end(SIGNED), (key, value) -> {
            latest[0] = TableKeys.fields(key).getLong();
            return false;
        });
        return latest[0];
    }

    /** Deletes the signed checkpoints below a slot, except the latest. Links stay. */
    public synchronized void pruneBelow(long slot) {
        deleteAllButLast(keys(TableKeys.of(SIGNED), TableKeys.of(SIGNED, Math.min(slot, latestSlot()))), 0);
    }

    /** Stores a link, and returns once it is synced. */
    public void putLink(long slot, byte[] link) {
        database.write(new Batch().put(TableKeys.of(LINKS, slot), link));
        database.sync();
    }

    public <T> @Nullable T link(long slot, Function<ByteReader, T> format) {
        return database.get(TableKeys.of(LINKS, slot), format);
    }

    /** Shows every link, in order. */
    public <T> void forEachLink(Function<ByteReader, T> format, Consumer<T> visitor) {
        database.scan(TableKeys.of(LINKS), TableKeys.end(LINKS), (key, value) -> {
            visitor.accept(database.decode(value, format));
            return true;
        });
    }

    /** Returns the slot up to which every link that this node has executed is stored here. */
    public long settledSlot() {
        return Objects.requireNonNullElse(database.get(SETTLED, ByteReader::slot), 0L);
    }

    public void settle(long slot) {
        database.write(new Batch().put(SETTLED, new ByteWriter().varint(slot).toBytes()));
    }

    /** Stores evidence, unless there is some against this validator in this epoch. Returns whether it was stored. */
    public synchronized boolean putEvidence(long epoch, int validator, byte[] evidence) {
        byte[] key = TableKeys.start(EVIDENCE, Long.BYTES + Integer.BYTES)
                .putLong(epoch)
                .putInt(validator)
                .array();
        if (database.get(key) != null) {
            return false;
        }
        database.write(new Batch().put(key, evidence));
        deleteAllButLast(keys(TableKeys.of(EVIDENCE), TableKeys.end(EVIDENCE)), MOST_EVIDENCE);
        return true;
    }

    /** Returns all evidence, by epoch and validator. */
    public <T> List<T> evidence(Function<ByteReader, T> format) {
        return read(TableKeys.of(EVIDENCE), TableKeys.end(EVIDENCE), MOST_EVIDENCE, format);
    }

    private <T> List<T> read(byte[] from, byte[] to, int most, Function<ByteReader, T> format) {
        List<T> values = new ArrayList<>();
        database.scan(from, to, (key, value) -> values.add(database.decode(value, format)) && values.size() < most);
        return values;
    }

    private List<byte[]> keys(byte[] from, byte[] to) {
        List<byte[]> keys = new ArrayList<>();
        database.scan(from, to, (key, value) -> keys.add(key));
        return keys;
    }

    private void deleteAllButLast(List<byte[]> keys, int spared) {
        if (keys.size() > spared) {
            Batch batch = new Batch();
            keys.subList(0, keys.size() - spared).forEach(batch::delete);
            database.write(batch);
        }
    }
}
