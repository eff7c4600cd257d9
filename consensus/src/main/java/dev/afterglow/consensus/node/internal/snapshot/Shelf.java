package dev.afterglow.consensus.node.internal.snapshot;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides which checkpoints' states a node keeps for others to fetch. It has no clock. Not thread-safe.
 *
 * <p>All nodes keep the first checkpoint of the two latest stretches of slots, so that a newcomer finds the same one at
 * several. One that was offered or asked for stays longer, within bounds on their number and age, since each holds back
 * pruning.
 *
 * @param <T> a checkpoint's state
 */
final class Shelf<T> {
    static final int STRETCH_SLOTS = 32;
    static final int MOST_LEASES = 16;
    static final long OFFER_NANOS = TimeUnit.SECONDS.toNanos(5);
    static final long LEASE_NANOS = TimeUnit.SECONDS.toNanos(30);
    static final long LONGEST_NANOS = TimeUnit.HOURS.toNanos(4);

    private static final int STRETCHES = 2;

    private static final class Item<T> {
        final T state;
        final boolean opensStretch;
        boolean leased;
        long leasedSince;
        long leasedUntil;

        Item(T state, boolean opensStretch) {
            this.state = state;
            this.opensStretch = opensStretch;
        }
    }

    private final NavigableMap<Long, Item<T>> items = new TreeMap<>();

    /** Takes the state of the next checkpoint. */
    void put(long slot, T state) {
        boolean opens = items.isEmpty() || items.lastKey() / STRETCH_SLOTS < slot / STRETCH_SLOTS;
        items.put(slot, new Item<>(state, opens));
    }

    boolean holds(long slot) {
        return items.containsKey(slot);
    }

    /** Returns the snapshots to offer, and keeps them long enough to be asked for. */
    List<Long> offer(Predicate<T> isProven, long now) {
        List<Long> proven = items.descendingKeySet().stream()
                .filter(slot -> isProven.test(item(slot).state))
                .toList();
        List<Long> shared = proven.stream()
                .filter(slot -> item(slot).opensStretch)
                .limit(STRETCHES)
                .toList();
        (shared.isEmpty() ? proven.stream().limit(1) : shared.stream()).forEach(slot -> leaseToOffer(item(slot), now));
        return proven.stream()
                .filter(slot -> item(slot).leased && isYoung(item(slot), now))
                .toList();
    }

    /** Returns a snapshot that someone is taking, and keeps it a while longer; or null if it is gone. */
    @Nullable
    T use(long slot, long now) {
        Item<T> item = items.get(slot);
        if (item == null) {
            return null;
        }
        lease(item, LEASE_NANOS, now);
        return item.state;
    }

    /** A lease too old to be offered gives way, or whoever holds them all could keep every newcomer from a snapshot. */
    private void leaseToOffer(Item<T> wanted, long now) {
        if (!wanted.leased && isFull()) {
            items.values().stream()
                    .filter(item -> item.leased && !isYoung(item, now))
                    .findFirst()
                    .ifPresent(item -> item.leased = false);
        }
        lease(wanted, OFFER_NANOS, now);
    }

    private boolean isFull() {
        return items.values().stream().filter(item -> item.leased).count() >= MOST_LEASES;
    }

    private static boolean isYoung(Item<?> leased, long now) {
        return now - leased.leasedSince < LONGEST_NANOS / 2;
    }

    private void lease(Item<T> item, long nanos, long now) {
        if (!item.leased && !isFull()) {
            item.leased = true;
            item.leasedSince = now;
            item.leasedUntil = now;
        }
        if (item.leased && now + nanos - item.leasedUntil > 0) {
            item.leasedUntil = now + nanos;
        }
    }

    /** Removes and returns the states that need not be kept any more. */
    List<T> expire(long now) {
        List<T> expired = new ArrayList<>();
        int newer = 0;
        int newerStretches = 0;
        for (Iterator<Item<T>> down = items.descendingMap().values().iterator(); down.hasNext(); newer++) {
            Item<T> item = down.next();
            item.leased &= now - item.leasedUntil < 0 && now - item.leasedSince < LONGEST_NANOS;
            // The latest may not be proven yet, so the one before it stays too.
            boolean recent = newer < 2 || (item.opensStretch && newerStretches < STRETCHES);
            newerStretches += item.opensStretch ? 1 : 0;
            if (!recent && !item.leased) {
                expired.add(item.state);
                down.remove();
            }
        }
        return expired;
    }

    /** Removes and returns all. */
    List<T> clear() {
        List<T> all = items.values().stream().map(item -> item.state).toList();
        items.clear();
        return all;
    }

    /** Returns the first slot whose block some snapshot here needs to reach the present. */
    long keepFrom() {
        return items.isEmpty() ? Long.MAX_VALUE : items.firstKey() + 1;
    }

    private Item<T> item(long slot) {
        return Objects.requireNonNull(items.get(slot));
    }
}
