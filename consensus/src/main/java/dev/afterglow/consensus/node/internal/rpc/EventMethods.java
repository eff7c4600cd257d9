package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.events.EventIndex;
import dev.afterglow.ledger.internal.events.EventPosition;
import dev.afterglow.ledger.internal.events.EventQuery;
import dev.afterglow.ledger.internal.events.FoundEvents;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The methods that find events, past and coming. */
final class EventMethods {
    private static final int USUAL_PAGE = 100;

    private static final int MOST_ATTRIBUTES = 8;

    private static final int EVENTS_A_TURN = 256;

    private final Backend backend;

    EventMethods(Backend backend) {
        this.backend = backend;
    }

    void addTo(Dispatcher dispatcher, Subscriptions subscriptions) {
        dispatcher.addRead("getEvents", List.of("filter"), this::page);
        subscriptions.addTopic(dispatcher, "event", List.of("filter"), EventFeed::new);
    }

    static ObjectNode toJson(Event event) {
        ObjectNode json = StrictJson.object().put("type", event.type());
        event.attributes().forEach(json.putObject("attributes")::put);
        return json;
    }

    private JsonNode page(Call call) {
        backend.requireVersion2("events");
        Field asked = call.get("filter")
                .only("type", "attributes", "mentions", "fromSlot", "toSlot", "after", "descending", "limit");
        EventQuery filter = filterIn(asked);
        boolean descending = asked.get("descending").flag();
        int limit =
                asked.get("limit").isPresent() ? (int) asked.get("limit").whole(1, EventIndex.MOST_EVENTS) : USUAL_PAGE;
        EventPosition first = firstIn(asked, !descending);
        EventPosition last = EventPosition.endOf(
                asked.get("toSlot").isPresent() ? asked.get("toSlot").slot() : ByteReader.MAX_SLOT);
        if (descending && asked.get("after").isPresent()) {
            last = Collections.min(List.of(last, Cursors.predecessor(Cursors.read(asked.get("after")))));
        }
        EventPosition lowest = first != null
                ? first
                : EventPosition.startOf(backend.node().chain().firstSlot());
        FoundEvents page = lowest.compareTo(last) > 0
                ? new FoundEvents(List.of(), null, backend.executor().appliedSlot())
                : backend.executor().events(filter, descending ? last : lowest, descending ? lowest : last, limit);
        // After the search, since pruning goes on meanwhile.
        backend.requireHeld(Math.max(0, (first != null ? first : last).slot()));
        EventPosition next = page.next();
        return StrictJson.object()
                .<ObjectNode>set(
                        "events",
                        StrictJson.streamedList(
                                page.events().size(),
                                index -> toJson(page.events().get(index))))
                .put(
                        "next",
                        next == null
                                ? null
                                : Cursors.write(descending ? Cursors.successor(next) : Cursors.predecessor(next)))
                .put("slot", page.slot());
    }

    private static EventQuery filterIn(Field asked) {
        Field attributes = asked.get("attributes");
        if (attributes.isPresent()
                && (!attributes.value().isObject() || attributes.value().size() > MOST_ATTRIBUTES)) {
            throw attributes.mustBe("an object with at most " + MOST_ATTRIBUTES + " strings");
        }
        Map<String, String> values = new HashMap<>();
        attributes
                .value()
                .fieldNames()
                .forEachRemaining(name -> values.put(name, attributes.get(name).text()));
        return new EventQuery(textOrNull(asked.get("type")), textOrNull(asked.get("mentions")), values);
    }

    private static @Nullable String textOrNull(Field field) {
        return field.isPresent() ? field.text() : null;
    }

    /** Returns the lowest place that a filter admits, or null if it names none. */
    private static @Nullable EventPosition firstIn(Field asked, boolean ascending) {
        List<EventPosition> bounds = new ArrayList<>();
        if (asked.get("fromSlot").isPresent())
            bounds.add(EventPosition.startOf(asked.get("fromSlot").slot()));
        if (ascending && asked.get("after").isPresent())
            bounds.add(Cursors.successor(Cursors.read(asked.get("after"))));
        return bounds.isEmpty() ? null : Collections.max(bounds);
    }

    private static JsonNode toJson(LoggedEvent logged) {
        EventPosition place = logged.position();
        Hash transaction = logged.transaction();
        return StrictJson.object()
                .put("slot", place.slot())
                .put("index", transaction == null ? null : place.index())
                .put("transaction", Objects.toString(transaction, null))
                .put("cursor", Cursors.write(place))
                .setAll(toJson(logged.event()));
    }

    private final class EventFeed implements Subscriptions.Feed {
        private final EventQuery filter;
        private EventPosition next;

        EventFeed(Call call) {
            backend.requireVersion2("events");
            Field asked = call.get("filter").only("type", "attributes", "mentions", "fromSlot", "after");
            filter = filterIn(asked);
            EventPosition first = firstIn(asked, true);
            if (first != null) backend.requireHeld(first.slot());
            next = first != null
                    ? first
                    : EventPosition.startOf(backend.executor().appliedSlot() + 1);
        }

        @Override
        public Subscriptions.Progress sendSome(Consumer<JsonNode> results) {
            FoundEvents page =
                    backend.executor().events(filter, next, EventPosition.endOf(ByteReader.MAX_SLOT), EVENTS_A_TURN);
            backend.requireHeld(next.slot());
            page.events().forEach(event -> results.accept(toJson(event)));
            EventPosition more = page.next();
            // A client that comes from another node may be ahead of this one.
            next = more != null ? more : Collections.max(List.of(next, EventPosition.startOf(page.slot() + 1)));
            return more != null ? Subscriptions.Progress.MORE : Subscriptions.Progress.UP_TO_DATE;
        }
    }
}
