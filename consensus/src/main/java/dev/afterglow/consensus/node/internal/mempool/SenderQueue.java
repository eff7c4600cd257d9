package dev.afterglow.consensus.node.internal.mempool;

import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One sender's transactions in the mempool, by sequence number. */
final class SenderQueue {
    private final NavigableMap<Long, Entry> held = new TreeMap<>();
    private final boolean gapless;
    private long next;
    private long knownAsOf;
    private long movedAt;

    /** Every number from {@link #next} up to this one, exclusive, is held. */
    private long unbroken;

    SenderQueue(ExecutedState.Turn turn, long now) {
        this.knownAsOf = turn.slot();
        this.gapless = turn.next().isPresent();
        this.next = turn.next().orElse(0);
        this.movedAt = now;
    }

    /** Tells whether each transaction needs the one numbered just before it. */
    boolean isGapless() {
        return gapless;
    }

    long next() {
        return next;
    }

    /** Returns the slot of the state that {@link #next} was last read from. The lane may have yet to hear of it. */
    long knownAsOf() {
        return knownAsOf;
    }

    long movedAt() {
        return movedAt;
    }

    /** Returns whether that moved it. */
    boolean advanceTo(long expected, long now) {
        if (!gapless || expected <= next) {
            return false;
        }
        next = expected;
        movedAt = now;
        return true;
    }

    void read(ExecutedState.Turn turn, long now) {
        if (advanceTo(turn.next().orElse(0), now)) {
            knownAsOf = turn.slot();
        }
    }

    /** Returns the lowest number that is neither used nor held. */
    long firstMissing() {
        unbroken = Math.max(unbroken, next);
        while (held.containsKey(unbroken)) {
            unbroken++;
        }
        return unbroken;
    }

    /** Tells whether a transaction that failed in this slot may only have come before its turn. */
    boolean mayHaveBeenEarly(long sequence, long slot) {
        return gapless && (sequence > next || (sequence == next && slot <= knownAsOf));
    }

    boolean lacksPredecessorOf(long sequence) {
        return gapless && sequence > firstMissing();
    }

    @Nullable
    Entry get(long sequence) {
        return held.get(sequence);
    }

    /** Returns the entries from one number to another, both included. */
    Collection<Entry> between(long first, long last) {
        return held.subMap(first, true, last, true).values();
    }

    /** Returns a copy of the entries whose numbers the state has passed. */
    List<Entry> overtaken() {
        return List.copyOf(held.headMap(next).values());
    }

    void add(Entry entry) {
        held.put(entry.origin.sequence(), entry);
    }

    void remove(Entry entry) {
        held.remove(entry.origin.sequence());
        unbroken = Math.min(unbroken, entry.origin.sequence());
    }

    boolean isEmpty() {
        return held.isEmpty();
    }
}
