package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.internal.store.Database;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** One block's changes, held in memory over the stored state. Those of the running step can still be undone. */
final class Overlay {
    private static final int MOST_REMEMBERED = 1 << 15;
    private static final int MOST_REMEMBERED_BYTES = 256;
    private static final int MOST_READ_AHEAD = 256;
    private static final int MOST_READ_AHEAD_BYTES = 1 << 20;

    private final Rows rows;
    private final Changes kept = new Changes();
    private final Changes tentative = new Changes();

    /** Most keys are read before they are changed, and their old values are needed again when the block is stored. */
    private final Map<ByteBuffer, Optional<byte[]>> remembered = new HashMap<>();

    Overlay(Rows rows) {
        this.rows = rows;
    }

    /** Returns a state key's value. The array is shared. */
    byte @Nullable [] get(byte[] key) {
        return get(key, this::stored);
    }

    private byte @Nullable [] get(byte[] key, Database.Reader unchanged) {
        return tentative.get(key, same -> kept.get(same, unchanged));
    }

    /** Returns a state key's value before this block. */
    byte @Nullable [] stored(byte[] key) {
        ByteBuffer name = ByteBuffer.wrap(key);
        Optional<byte[]> known = remembered.get(name);
        if (known != null) {
            return known.orElse(null);
        }
        byte[] value = rows.get(key);
        if (remembered.size() < MOST_REMEMBERED
                && key.length + (value == null ? 0 : value.length) <= MOST_REMEMBERED_BYTES) {
            remembered.put(name, Optional.ofNullable(value));
        }
        return value;
    }

    /** Sets a state key, or with null deletes it. */
    void put(byte[] key, byte @Nullable [] value) {
        tentative.put(key, value);
    }

    /** Makes the running step's changes stand, and tells whether there were any. */
    boolean keep() {
        boolean changed = !tentative.isEmpty();
        tentative.moveTo(kept);
        return changed;
    }

    void undo() {
        tentative.clear();
    }

    /** Returns the kept changes. Throws if a read failed, even one whose exception the application swallowed. */
    Changes changes() {
        rows.requireSound();
        return kept;
    }

    /** Returns the application's entries from one state key up to another. */
    Stream<StateEntry> scan(byte[] from, byte[] to) {
        return StreamSupport.stream(new Scan(from, to), false);
    }

    /** Only stored entries are read ahead, and they cannot change, so what a scan sees never depends on how far. */
    private final class Scan implements Spliterator<StateEntry> {
        private final byte[] to;
        private final Deque<Map.Entry<byte[], byte[]>> ahead = new ArrayDeque<>();
        private byte[] from;
        private boolean storedLeft = true;
        private int readAhead = 4;
        private int bytesAhead;

        Scan(byte[] from, byte[] to) {
            this.from = from;
            this.to = to;
        }

        @Override
        public boolean tryAdvance(Consumer<? super StateEntry> action) {
            while (true) {
                Map.Entry<byte[], byte[]> stored = nextStored();
                byte[] key = lower(
                        lower(stored == null ? to : stored.getKey(), kept.ceiling(from)), tentative.ceiling(from));
                if (Arrays.compareUnsigned(key, to) >= 0) {
                    return false;
                }
                byte[] old = stored != null && Arrays.equals(stored.getKey(), key)
                        ? ahead.remove().getValue()
                        : null;
                byte[] value = get(key, same -> old);
                from = Arrays.copyOf(key, key.length + 1);
                if (value != null) {
                    action.accept(new StateEntry(StateKeys.applicationKey(key), value));
                    return true;
                }
            }
        }

        private Map.@Nullable Entry<byte[], byte[]> nextStored() {
            if (ahead.isEmpty() && storedLeft) {
                storedLeft = false;
                bytesAhead = 0;
                rows.scan(from, to, true, (key, value) -> {
                    ahead.add(Map.entry(key, value));
                    bytesAhead += key.length + value.length;
                    storedLeft = ahead.size() >= readAhead || bytesAhead >= MOST_READ_AHEAD_BYTES;
                    return !storedLeft;
                });
                readAhead = Math.min(MOST_READ_AHEAD, 4 * readAhead);
            }
            return ahead.peek();
        }

        /** Never splits, so that even a parallel stream reads in order. */
        @Override
        public @Nullable Spliterator<StateEntry> trySplit() {
            return null;
        }

        @Override
        public long estimateSize() {
            return Long.MAX_VALUE;
        }

        @Override
        public int characteristics() {
            return ORDERED | NONNULL;
        }
    }

    private static byte[] lower(byte[] one, byte @Nullable [] other) {
        return other == null || Arrays.compareUnsigned(one, other) <= 0 ? one : other;
    }
}
