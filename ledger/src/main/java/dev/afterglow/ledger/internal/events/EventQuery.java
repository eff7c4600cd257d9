package dev.afterglow.ledger.internal.events;

import dev.afterglow.ledger.Event;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Picks the events that meet every condition that is given.
 *
 * @param anyValue a value that some attribute must have, such as an account's address
 * @param attributes values that the attributes of these names must have
 */
public record EventQuery(@Nullable String type, @Nullable String anyValue, Map<String, String> attributes) {
    public static final EventQuery ALL = new EventQuery(null, null, Map.of());

    public EventQuery {
        attributes = Map.copyOf(attributes);
    }

    public boolean matches(Event event) {
        return (type == null || type.equals(event.type()))
                && (anyValue == null || event.attributes().containsValue(anyValue))
                && event.attributes().entrySet().containsAll(attributes.entrySet());
    }
}
