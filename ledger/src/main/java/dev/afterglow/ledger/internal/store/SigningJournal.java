package dev.afterglow.ledger.internal.store;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What each one-time key has signed. A signature may leave the process only after {@link #append} and {@link #sync}.
 *
 * <p>Invariant: a key holds one message for ever, or lies below the floor, where nothing is signed again. The entries
 * are mirrored in memory, so the database is read only on opening and deleted entries slow nothing down. Thread-safe.
 */
public final class SigningJournal implements AutoCloseable {
    /** One message, under the key that signed it. */
    public record Entry(long slot, int keyType, int keyIndex, byte[] message) {}

    private record Key(long slot, int type, int index) {
        static final Comparator<Key> ORDER =
                Comparator.comparingLong(Key::slot).thenComparingInt(Key::type).thenComparingInt(Key::index);

        static Key fromBytes(byte[] key) {
            ByteBuffer fields = TableKeys.fields(key);
            return new Key(fields.getLong(), fields.getInt(), fields.getInt());
        }

        byte[] toBytes() {
            return TableKeys.start(ENTRIES, Long.BYTES + 2 * Integer.BYTES)
                    .putLong(slot)
                    .putInt(type)
                    .putInt(index)
                    .array();
        }
    }

    private static final char CARRIED = 'b';
    private static final char ENTRIES = 'e';
    private static final byte[] FLOOR = TableKeys.of('f');
    private static final byte[] REFUSAL = TableKeys.of('r');

    private final Database database;
    private final NavigableMap<Key, byte[]> entries = new TreeMap<>(Key.ORDER);
    private final NavigableMap<Long, byte[]> carried = new TreeMap<>();
    private final Batch unwritten = new Batch();
    private long floor;
    private @Nullable String refusal;

    private SigningJournal(Database database) {
        this.database = database;
        floor = database.require(FLOOR, ByteReader::slot);
        refusal = database.get(REFUSAL, in -> new String(in.rest(), StandardCharsets.UTF_8));
        database.scan(TableKeys.of(ENTRIES), TableKeys.end(ENTRIES), (key, message) -> {
            entries.put(Key.fromBytes(key), message);
            return true;
        });
        database.scan(TableKeys.of(CARRIED), TableKeys.end(CARRIED), (key, block) -> {
            carried.put(TableKeys.fields(key).getLong(), block);
            return true;
        });
    }

    /** Creates an empty journal, and leaves it closed. Never overwrites one. */
    public static void create(Path folder, Hash network, int validator) {
        create(folder, network, validator, 0);
    }

    /** Creates a journal that gives up every key below {@code floor}, and leaves it closed. Never overwrites one. */
    public static void create(Path folder, Hash network, int validator, long floor) {
        new Opener(spec(folder, network, validator), Opener.Expect.NOTHING)
                .open(new Batch().put(FLOOR, encodeFloor(floor)))
                .close();
    }

    /** Opens a journal. It is never created here: a lost one must not pass for an empty one. */
    public static SigningJournal open(Path folder, Hash network, int validator) {
        Database database = new Opener(spec(folder, network, validator), Opener.Expect.STORE).open(new Batch());
        try {
            database.fillLogFiles(Tuning.JOURNAL_BUFFER_BYTES);
            return new SigningJournal(database);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    private static StoreSpec spec(Path folder, Hash network, int validator) {
        return new StoreSpec(StoreSpec.Type.JOURNAL, folder, network, "validator " + validator);
    }

    /**
     * Records a message, in memory until {@link #sync}. Returns false if the key already holds this very message.
     *
     * @throws IllegalStateException if the key holds another message or lies below the floor, or after {@link #refuse}
     */
    public synchronized boolean append(long slot, int keyType, int keyIndex, byte[] message) {
        database.requireOpen();
        if (refusal != null) {
            throw new IllegalStateException(database.spec() + " refuses to sign: " + refusal);
        }
        if (slot < floor) {
            throw new IllegalStateException("slot " + slot + " is below the journal's floor of " + floor);
        }
        Key key = new Key(slot, keyType, keyIndex);
        byte[] copy = message.clone();
        byte[] earlier = entries.putIfAbsent(key, copy);
        if (earlier == null) {
            unwritten.put(key.toBytes(), copy);
        } else if (!Arrays.equals(earlier, message)) {
            throw new IllegalStateException("a second message for the one-time key of slot " + slot + ", type "
                    + keyType + ", index " + keyIndex);
        }
        return earlier == null;
    }

    /** Takes an encoded block along in the next {@link #sync}, so that a vote for it need not wait for another store. */
    public synchronized void carry(long number, byte[] block) {
        carried.put(number, block);
        unwritten.put(TableKeys.of(CARRIED, number), block);
    }

    /** Returns the blocks that are carried, in the order of their numbers. */
    public synchronized List<byte[]> carried() {
        return List.copyOf(carried.values());
    }

    /** Lets go of the blocks below this number, with the next write. They must be durable elsewhere. */
    public synchronized void dropCarriedBelow(long number) {
        Map<Long, byte[]> below = carried.headMap(number);
        below.keySet().forEach(dropped -> unwritten.delete(TableKeys.of(CARRIED, dropped)));
        below.clear();
    }

    /** Makes everything appended so far durable, with one write and one fdatasync. */
    public synchronized void sync() {
        writeOut();
        database.sync();
    }

    /**
     * Gives up all keys below {@code slot} and forgets their entries; a lower slot changes nothing. It needs no sync: a
     * crash that undoes it also brings the entries back.
     */
    public synchronized void raiseFloor(long slot) {
        database.requireOpen();
        if (slot <= floor) {
            return;
        }
        unwritten.put(FLOOR, encodeFloor(slot));
        floor = slot;
        Map<Key, byte[]> below = entries.headMap(new Key(slot, Integer.MIN_VALUE, Integer.MIN_VALUE));
        below.keySet().forEach(key -> unwritten.delete(key.toBytes()));
        below.clear();
        writeOut();
    }

    /** Returns the lowest slot that may still be signed in. */
    public synchronized long floor() {
        database.requireOpen();
        return floor;
    }

    /** Returns the message that a key holds, or null. */
    public synchronized byte @Nullable [] get(long slot, int keyType, int keyIndex) {
        database.requireOpen();
        byte[] message = entries.get(new Key(slot, keyType, keyIndex));
        return message == null ? null : message.clone();
    }

    /** Returns all entries, ordered by slot, key type and key index. */
    public synchronized List<Entry> entries() {
        database.requireOpen();
        return entries.entrySet().stream()
                .map(entry -> new Entry(
                        entry.getKey().slot(),
                        entry.getKey().type(),
                        entry.getKey().index(),
                        entry.getValue().clone()))
                .toList();
    }

    /** Marks this journal, durably and for good, as unfit to sign from. The first reason is kept. */
    public synchronized void refuse(String reason) {
        if (refusal == null) {
            refusal = reason;
            unwritten.put(REFUSAL, reason.getBytes(StandardCharsets.UTF_8));
        }
        sync();
    }

    /** Returns the reason given to {@link #refuse}, or null if signing is allowed. */
    public synchronized @Nullable String refusal() {
        database.requireOpen();
        return refusal;
    }

    private void writeOut() {
        if (unwritten.size() > 0) {
            database.write(unwritten);
            unwritten.clear();
        }
    }

    private static byte[] encodeFloor(long slot) {
        if (slot < 0 || slot > ByteReader.MAX_SLOT) {
            throw new IllegalArgumentException(
                    "a floor lies between 0 and " + ByteReader.MAX_SLOT + ", not at " + slot);
        }
        return new ByteWriter().varint(slot).toBytes();
    }

    /** Closes the journal. Entries that were never synced may be dropped, as their signatures never left. */
    @Override
    public void close() {
        database.close();
    }
}
