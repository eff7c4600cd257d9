package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The chain's own entries under the state root: the time, the epoch and the validator sets. A set is stored only where
 * it differs from the one before it, and in parts, since the largest would not fit a frame.
 */
final class ChainRecords {
    private static final int PART_BYTES = 1 << 20;
    private static final byte[] TIME = key('t');
    private static final byte[] EPOCH = key('e');
    private static final byte[] NEXT = key('n');
    private static final byte[] PENDING = key('p');
    private static final byte[] HISTORY = key('h');

    private ChainRecords() {}

    static void putTime(long timeMillis, Changes changes) {
        changes.put(TIME, new ByteWriter().varint(timeMillis).toBytes());
    }

    static void putGenesis(Roster roster, Changes changes) {
        changes.put(EPOCH, new ByteWriter().varint(0).toBytes());
        parts(history(0), roster, changes::put);
    }

    static void putSets(Sets before, Sets after, Changes changes) {
        if (after.epoch() != before.epoch()) {
            changes.put(EPOCH, new ByteWriter().varint(after.epoch()).toBytes());
        }
        if (!after.current().equals(before.current())) {
            parts(history(after.epoch()), after.current(), changes::put);
        }
        replace(NEXT, unless(before.next(), before.current()), unless(after.next(), after.current()), changes);
        replace(PENDING, unless(before.pending(), before.next()), unless(after.pending(), after.next()), changes);
    }

    static Sets readSets(Rows rows) {
        long epoch = rows.require(EPOCH, ByteReader::varint);
        Roster current = rosterOf(epoch, rows);
        Roster next = Objects.requireNonNullElse(read(NEXT, rows), current);
        return new Sets(epoch, current, next, Objects.requireNonNullElse(read(PENDING, rows), next));
    }

    /** Returns the set of an epoch that has begun. */
    static Roster rosterOf(long epoch, Rows rows) {
        Map.Entry<byte[], byte[]> change = rows.first(HISTORY, history(epoch + 1), false);
        Roster roster = change == null ? null : read(Arrays.copyOf(change.getKey(), change.getKey().length - 1), rows);
        if (roster == null) {
            throw rows.damaged("the validator set of epoch " + epoch + " is missing");
        }
        return roster;
    }

    private static @Nullable Roster unless(Roster roster, Roster same) {
        return roster.equals(same) ? null : roster;
    }

    private static void replace(byte[] name, @Nullable Roster before, @Nullable Roster after, Changes changes) {
        if (Objects.equals(before, after)) {
            return;
        }
        if (before != null) {
            parts(name, before, (key, part) -> changes.put(key, null));
        }
        if (after != null) {
            parts(name, after, changes::put);
        }
    }

    private static void parts(byte[] name, Roster roster, BiConsumer<byte[], byte[]> visitor) {
        byte[] bytes = ByteWriter.encode(roster, Roster::write);
        for (int at = 0; at < bytes.length; at += PART_BYTES) {
            visitor.accept(
                    part(name, at / PART_BYTES),
                    Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + PART_BYTES)));
        }
    }

    private static @Nullable Roster read(byte[] name, Rows rows) {
        ByteWriter joined = new ByteWriter();
        rows.forEach(name, part(name, 0xff), (key, part) -> joined.bytes(part));
        return joined.size() == 0 ? null : rows.decode(joined.toBytes(), Roster::read);
    }

    private static byte[] history(long epoch) {
        return ByteBuffer.allocate(HISTORY.length + Long.BYTES)
                .put(HISTORY)
                .putLong(epoch)
                .array();
    }

    private static byte[] part(byte[] name, int number) {
        return new ByteWriter().bytes(name).u8(number).toBytes();
    }

    private static byte[] key(char name) {
        return new byte[] {StateKeys.CHAIN, (byte) name};
    }
}
