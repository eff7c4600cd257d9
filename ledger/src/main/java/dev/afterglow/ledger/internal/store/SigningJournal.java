package dev.afterglow.ledger.internal.store;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Floor;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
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
    public record Entry(long epoch, long slot, int keyType, int keyIndex, byte[] message) {}

    private record Key(long epoch, long slot, int type, int index) {
        static final Comparator<Key> ORDER = Comparator.comparingLong(Key::epoch)
                .thenComparingLong(Key::slot)
                .thenComparingInt(Key::type)
                .thenComparingInt(Key::index);
    }

    private static final char CARRIED = 'b';
    private static final char ENTRIES = 'e';
    private static final byte[] FLOOR = TableKeys.of('f');
    private static final byte[] GIVEN_UP = TableKeys.of('g');
    private static final byte[] NETWORK = TableKeys.of('n');
    private static final byte[] REFUSAL = TableKeys.of('r');

    private final Database database;

    /** False in format 1, which knows epoch 0 only and writes no epoch down. */
    private final boolean byEpoch;

    private final NavigableMap<Key, byte[]> entries = new TreeMap<>(Key.ORDER);
    private final NavigableMap<Long, byte[]> carried = new TreeMap<>();
    private final Batch unwritten = new Batch();
    private final long givenUpBelow;
    private Floor floor;
    private @Nullable String refusal;

    private SigningJournal(Database database, Hash network) {
        this.database = database;
        byEpoch = database.spec().type() == StoreSpec.Type.JOURNAL;
        floor = database.require(FLOOR, in -> new Floor(byEpoch ? in.slot() : 0, in.slot()));
        givenUpBelow = byEpoch ? database.require(GIVEN_UP, ByteReader::slot) : 0;
        refusal = database.get(REFUSAL, in -> new String(in.rest(), StandardCharsets.UTF_8));
        database.scan(TableKeys.of(ENTRIES), TableKeys.end(ENTRIES), (key, message) -> {
            ByteBuffer fields = TableKeys.fields(key);
            entries.put(
                    new Key(byEpoch ? fields.getLong() : 0, fields.getLong(), fields.getInt(), fields.getInt()),
                    message);
            return true;
        });
        database.scan(TableKeys.of(CARRIED), TableKeys.end(CARRIED), (key, block) -> {
            carried.put(TableKeys.fields(key).getLong(), block);
            return true;
        });
        if (byEpoch) {
            bindTo(network);
        }
    }

    /** The binding goes out with the first write, so a start on a wrong genesis that gets nowhere costs no identity. */
    private void bindTo(Hash network) {
        Hash bound = database.get(NETWORK, ByteReader::hash);
        if (bound == null) {
            unwritten.put(NETWORK, network.toBytes());
        } else if (!bound.equals(network)) {
            throw database.spec()
                    .error(StoreException.Kind.WRONG_NETWORK, "belongs to network " + bound + ", not to " + network);
        }
    }

    /** Creates the empty journal of a new identity, for the network in which it is first used. Never overwrites one. */
    public static void create(Path folder, PublicIdentity owner) {
        create(spec(folder, owner), firstValues(Floor.LOWEST, 0));
    }

    /** Creates a journal that gives up every key below the floor, and below a slot in any epoch. Never overwrites one. */
    public static void create(Path folder, Hash network, PublicIdentity owner, Floor floor, long givenUpBelow) {
        create(spec(folder, owner), firstValues(floor, givenUpBelow).put(NETWORK, network.toBytes()));
    }

    /** Creates an empty journal of format 1. Never overwrites one. */
    public static void create(Path folder, Hash network, int validator) {
        create(folder, network, validator, 0);
    }

    /** Creates a journal of format 1 that gives up every key below {@code floor}. Never overwrites one. */
    public static void create(Path folder, Hash network, int validator, long floor) {
        create(spec(folder, network, validator), new Batch().put(FLOOR, encode(new Floor(0, floor), false)));
    }

    private static void create(StoreSpec spec, Batch first) {
        new Opener(spec, Opener.Expect.NOTHING).open(first).close();
    }

    private static Batch firstValues(Floor floor, long givenUpBelow) {
        return new Batch().put(FLOOR, encode(floor, true)).put(GIVEN_UP, encode(new Floor(0, givenUpBelow), false));
    }

    /** Opens an identity's journal. It is never created here: a lost one must not pass for an empty one. */
    public static SigningJournal open(Path folder, Hash network, PublicIdentity owner) {
        return open(spec(folder, owner), network);
    }

    /** Opens a journal of format 1, which belongs to a number in genesis. */
    public static SigningJournal open(Path folder, Hash network, int validator) {
        return open(spec(folder, network, validator), network);
    }

    private static SigningJournal open(StoreSpec spec, Hash network) {
        Database database = new Opener(spec, Opener.Expect.STORE).open(new Batch());
        try {
            database.fillLogFiles(Tuning.JOURNAL_BUFFER_BYTES);
            return new SigningJournal(database, network);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    private static StoreSpec spec(Path folder, PublicIdentity owner) {
        return new StoreSpec(StoreSpec.Type.JOURNAL, folder, Hash.ZERO, "identity " + new Validator(owner, 1, "").id());
    }

    private static StoreSpec spec(Path folder, Hash network, int validator) {
        return new StoreSpec(StoreSpec.Type.FIRST_JOURNAL, folder, network, "validator " + validator);
    }

    /** Records a message of epoch 0. */
    public boolean append(long slot, int keyType, int keyIndex, byte[] message) {
        return append(0, slot, keyType, keyIndex, message);
    }

    /**
     * Records a message, in memory until {@link #sync}. Returns false if the key already holds this very message.
     *
     * @throws IllegalStateException if the key holds another message or has been given up, or after {@link #refuse}
     */
    public synchronized boolean append(long epoch, long slot, int keyType, int keyIndex, byte[] message) {
        database.requireOpen();
        requireKnown(epoch);
        if (refusal != null) {
            throw new IllegalStateException(database.spec() + " refuses to sign: " + refusal);
        }
        if (slot < floorIn(epoch)) {
            throw new IllegalStateException("slot " + slot + " of epoch " + epoch + " is below the journal's " + floor
                    + ", or below slot " + givenUpBelow);
        }
        Key key = new Key(epoch, slot, keyType, keyIndex);
        byte[] copy = message.clone();
        byte[] earlier = entries.putIfAbsent(key, copy);
        if (earlier == null) {
            unwritten.put(encode(key), copy);
        } else if (!Arrays.equals(earlier, message)) {
            throw new IllegalStateException("a second message for the one-time key of epoch " + epoch + ", slot " + slot
                    + ", type " + keyType + ", index " + keyIndex);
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
     * Gives up all keys below a floor and forgets their entries; a lower floor changes nothing. It needs no sync: a crash
     * that undoes it also brings the entries back.
     */
    public synchronized void raiseFloor(Floor raised) {
        database.requireOpen();
        requireKnown(raised.epoch());
        if (!raised.isAbove(floor)) {
            return;
        }
        unwritten.put(FLOOR, encode(raised, byEpoch));
        floor = raised;
        Map<Key, byte[]> below =
                entries.headMap(new Key(raised.epoch(), raised.slot(), Integer.MIN_VALUE, Integer.MIN_VALUE));
        below.keySet().forEach(key -> unwritten.delete(encode(key)));
        below.clear();
        writeOut();
    }

    public synchronized Floor floor() {
        database.requireOpen();
        return floor;
    }

    /** Returns the slot below which nothing is signed in any epoch, since an earlier journal was lost. */
    public long givenUpBelow() {
        return givenUpBelow;
    }

    /** Returns the lowest slot that may still be signed in an epoch, or {@link Long#MAX_VALUE} if none may. */
    public synchronized long floorIn(long epoch) {
        database.requireOpen();
        return epoch < floor.epoch()
                ? Long.MAX_VALUE
                : Math.max(givenUpBelow, epoch == floor.epoch() ? floor.slot() : 0);
    }

    /** Returns all entries, ordered by epoch, slot, key type and key index. */
    public synchronized List<Entry> entries() {
        database.requireOpen();
        List<Entry> all = new ArrayList<>();
        entries.forEach(
                (key, message) -> all.add(new Entry(key.epoch, key.slot, key.type, key.index, message.clone())));
        return all;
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

    private void requireKnown(long epoch) {
        if (!byEpoch && epoch != 0) {
            throw new IllegalStateException(database.spec() + " has format 1, which knows no epoch " + epoch);
        }
    }

    private byte[] encode(Key key) {
        ByteBuffer fields = ByteBuffer.allocate((byEpoch ? 2 : 1) * Long.BYTES + 2 * Integer.BYTES);
        if (byEpoch) {
            fields.putLong(key.epoch);
        }
        fields.putLong(key.slot).putInt(key.type).putInt(key.index);
        return TableKeys.of(ENTRIES, fields.array());
    }

    private static byte[] encode(Floor floor, boolean withEpoch) {
        ByteWriter out = new ByteWriter();
        if (withEpoch) {
            out.varint(floor.epoch());
        }
        return out.varint(floor.slot()).toBytes();
    }

    /** Closes the journal. Entries that were never synced may be dropped, as their signatures never left. */
    @Override
    public void close() {
        database.close();
    }
}
