package dev.afterglow.ledger.internal.events;

import java.util.Comparator;

/**
 * A place in the order of all events.
 *
 * @param index the transaction's place in its block; what the application emits on finishing a block comes after all
 * @param number the event's place in the receipt
 */
public record EventPosition(long slot, int index, int number) implements Comparable<EventPosition> {
    private static final Comparator<EventPosition> ORDER = Comparator.comparingLong(EventPosition::slot)
            .thenComparingInt(EventPosition::index)
            .thenComparingInt(EventPosition::number);

    public static EventPosition startOf(long slot) {
        return new EventPosition(slot, 0, 0);
    }

    public static EventPosition endOf(long slot) {
        return new EventPosition(slot, Integer.MAX_VALUE, Integer.MAX_VALUE);
    }

    @Override
    public int compareTo(EventPosition other) {
        return ORDER.compare(this, other);
    }
}
