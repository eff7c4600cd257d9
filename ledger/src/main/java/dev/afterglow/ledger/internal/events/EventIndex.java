package dev.afterglow.ledger.internal.events;

import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.Batch;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tables.Table;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds past events. For each term and slot, one record lists the receipts of that block that hold a matching event.
 * The terms of an event are "any", its type, and each of its values. A term is a short hash: a collision costs only
 * time, since the filter is applied to the events themselves.
 */
public final class EventIndex {
    /** The most events in a page. */
    public static final int MOST_EVENTS = 1000;

    /** A search stops once it has read this many receipts, events or characters. */
    private static final int MOST_RECEIPTS_READ = 2048;

    private static final int MOST_EVENTS_READ = 16_384;
    private static final int MOST_CHARACTERS_READ = 1 << 20;
    private static final int TERM_BYTES = 12;

    /** Reads the events of the receipt at a place. */
    public interface Receipts {
        List<LoggedEvent> events(long slot, int index);
    }

    private record Term(char kind, String text) {
        static final Term ANY = new Term('a', "");

        /** Picks the condition that is likely to match least. */
        static Term of(EventQuery filter) {
            if (filter.anyValue() != null) {
                return new Term('v', filter.anyValue());
            }
            return filter.attributes().values().stream()
                    .max(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
                    .map(value -> new Term('v', value))
                    .orElse(filter.type() == null ? ANY : new Term('t', filter.type()));
        }

        byte[] key(long slot) {
            Hash hash = Hash.of(new byte[] {(byte) kind}, EventBytes.utf8(text));
            return Table.EVENTS.key(ByteBuffer.allocate(TERM_BYTES + Long.BYTES)
                    .put(hash.toBytes(), 0, TERM_BYTES)
                    .putLong(slot)
                    .array());
        }
    }

    private EventIndex() {}

    /** Indexes all events of one block, which come in order. */
    public static void add(long slot, List<LoggedEvent> events, Batch batch) {
        placesByTerm(events)
                .forEach((term, places) -> batch.put(
                        term.key(slot),
                        new ByteWriter()
                                .list(places, (index, out) -> out.varint(index))
                                .toBytes()));
    }

    /** Undoes {@link #add}. */
    public static void remove(long slot, List<LoggedEvent> events, Batch batch) {
        placesByTerm(events).keySet().forEach(term -> batch.delete(term.key(slot)));
    }

    private static Map<Term, List<Integer>> placesByTerm(List<LoggedEvent> events) {
        Map<Term, List<Integer>> byTerm = new HashMap<>();
        for (LoggedEvent logged : events) {
            int index = logged.position().index();
            Consumer<Term> note = term -> {
                List<Integer> places = byTerm.computeIfAbsent(term, absent -> new ArrayList<>(1));
                if (places.isEmpty() || places.get(places.size() - 1) != index) {
                    places.add(index);
                }
            };
            note.accept(Term.ANY);
            note.accept(new Term('t', logged.event().type()));
            logged.event().attributes().values().forEach(value -> note.accept(new Term('v', value)));
        }
        return byTerm;
    }

    /** Searches from one position to another, both included, and so backwards if the first is the later. */
    public static FoundEvents search(
            Rows rows,
            long appliedSlot,
            Receipts receipts,
            EventQuery filter,
            EventPosition from,
            EventPosition to,
            int limit) {
        if (limit < 1 || limit > MOST_EVENTS) {
            throw new IllegalArgumentException("a page has 1 to " + MOST_EVENTS + " events, not " + limit);
        }
        Search search = new Search(receipts, filter, from, to, limit);
        Term term = Term.of(filter);
        rows.scan(
                term.key(Math.max(0, search.lowest.slot())),
                term.key(Math.max(-1, Math.min(search.highest.slot(), appliedSlot)) + 1),
                search.up,
                (key, places) -> search.visit(
                        ByteBuffer.wrap(key).getLong(1 + TERM_BYTES),
                        rows.decode(
                                places, in -> in.list(Integer.MAX_VALUE, place -> place.count(Integer.MAX_VALUE)))));
        return new FoundEvents(List.copyOf(search.found), search.next, appliedSlot);
    }

    private static final class Search {
        final Receipts receipts;
        final EventQuery filter;
        final boolean up;
        final EventPosition lowest;
        final EventPosition highest;
        final int limit;
        final List<LoggedEvent> found = new ArrayList<>();

        @Nullable
        EventPosition next;

        int receiptsRead;
        int eventsRead;
        int charactersRead;

        Search(Receipts receipts, EventQuery filter, EventPosition from, EventPosition to, int limit) {
            this.receipts = receipts;
            this.filter = filter;
            this.up = from.compareTo(to) <= 0;
            this.lowest = up ? from : to;
            this.highest = up ? to : from;
            this.limit = limit;
        }

        /** Returns whether to go on to the next block. */
        boolean visit(long slot, List<Integer> places) {
            for (int index : inOrder(places)) {
                EventPosition start = new EventPosition(slot, index, 0);
                EventPosition end = new EventPosition(slot, index, Integer.MAX_VALUE);
                if (end.compareTo(lowest) < 0 || start.compareTo(highest) > 0) {
                    continue;
                }
                receiptsRead++;
                for (LoggedEvent logged : inOrder(receipts.events(slot, index))) {
                    if (!take(logged)) {
                        return false;
                    }
                }
            }
            return true;
        }

        private boolean take(LoggedEvent logged) {
            EventPosition position = logged.position();
            if (position.compareTo(lowest) < 0 || position.compareTo(highest) > 0) {
                return true;
            }
            boolean matches = filter.matches(logged.event());
            boolean tired = receiptsRead > MOST_RECEIPTS_READ
                    || eventsRead >= MOST_EVENTS_READ
                    || charactersRead >= MOST_CHARACTERS_READ;
            if (tired || (matches && found.size() == limit)) {
                next = position;
                return false;
            }
            eventsRead++;
            logged.event().attributes().forEach((name, value) -> charactersRead += name.length() + value.length());
            if (matches) {
                found.add(logged);
            }
            return true;
        }

        private <T> List<T> inOrder(List<T> ascending) {
            List<T> ordered = new ArrayList<>(ascending);
            if (!up) {
                Collections.reverse(ordered);
            }
            return ordered;
        }
    }
}
