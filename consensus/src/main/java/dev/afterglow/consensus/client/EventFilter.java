package dev.afterglow.consensus.client;

import dev.afterglow.ledger.accounts.Address;
import java.util.HashMap;
import java.util.Map;

/** Selects events. Immutable: start from {@link #ALL}, and each method returns a narrower filter. */
public final class EventFilter {
    /** Selects every event. */
    public static final EventFilter ALL = new EventFilter(Map.of(), Map.of());

    private final Map<String, Object> fields;
    private final Map<String, String> attributes;

    private EventFilter(Map<String, Object> fields, Map<String, String> attributes) {
        this.fields = fields;
        this.attributes = attributes;
    }

    /** Selects an account's history, which is the events that mention its address. */
    public static EventFilter historyOf(Address account) {
        return ALL.mentioning(account.toString());
    }

    /** Keeps the events of one type. */
    public EventFilter type(String type) {
        return with("type", type);
    }

    /** Keeps the events in which an attribute has this value. A node takes up to 8 of these. */
    public EventFilter attribute(String name, String value) {
        Map<String, String> more = new HashMap<>(attributes);
        more.put(name, value);
        return new EventFilter(fields, Map.copyOf(more));
    }

    /** Keeps the events in which any attribute has this value. */
    public EventFilter mentioning(String value) {
        return with("mentions", value);
    }

    /** Keeps the events in this slot and later ones. */
    public EventFilter fromSlot(long slot) {
        return with("fromSlot", slot);
    }

    /** Keeps the events in this slot and earlier ones. A subscription does not take this. */
    public EventFilter toSlot(long slot) {
        return with("toSlot", slot);
    }

    /** Keeps what comes after a cursor, in the order that is asked for. */
    public EventFilter after(String cursor) {
        return with("after", cursor);
    }

    boolean hasStart() {
        return fields.containsKey("fromSlot") || fields.containsKey("after");
    }

    Map<String, Object> toJson() {
        Map<String, Object> json = new HashMap<>(fields);
        if (!attributes.isEmpty()) json.put("attributes", attributes);
        return json;
    }

    private EventFilter with(String name, Object value) {
        Map<String, Object> more = new HashMap<>(fields);
        more.put(name, value);
        return new EventFilter(Map.copyOf(more), attributes);
    }
}
