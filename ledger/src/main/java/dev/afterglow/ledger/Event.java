package dev.afterglow.ledger;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Something that an application tells its clients. They can subscribe to events, and find past ones by type and by the
 * value of any attribute. The constructor throws {@link RefusedException} for one that breaks these limits.
 *
 * @param type 1 to 64 letters, digits, dots, dashes and underscores
 * @param attributes up to 32, sorted by name; a name is written like a type, and a value has up to 1,024 bytes of UTF-8
 */
public record Event(String type, Map<String, String> attributes) {
    private static final int MAX_NAME_LENGTH = 64;
    private static final int MAX_ATTRIBUTES = 32;
    private static final int MAX_VALUE_BYTES = 1024;

    /** Checks the limits, and copies the attributes. */
    public Event {
        requireName("an event's type", type);
        if (attributes.size() > MAX_ATTRIBUTES) {
            throw new RefusedException("an event has at most " + MAX_ATTRIBUTES + " attributes");
        }
        SortedMap<String, String> sorted = new TreeMap<>();
        sorted.putAll(attributes);
        sorted.replaceAll((name, value) -> {
            requireName("an attribute's name", name);
            byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
            if (bytes.length > MAX_VALUE_BYTES) {
                throw new RefusedException("the attribute " + name + " has more than " + MAX_VALUE_BYTES + " bytes");
            }
            // As it will be read back: UTF-8 cannot hold half of a surrogate pair.
            return new String(bytes, StandardCharsets.UTF_8);
        });
        attributes = Collections.unmodifiableMap(sorted);
    }

    /** Makes an event from names and values in turn, as in {@code Event.of("bid", "from", bidder, "amount", "5")}. */
    public static Event of(String type, String... namesAndValues) {
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i + 1 < namesAndValues.length; i += 2) {
            attributes.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        if (2 * attributes.size() != namesAndValues.length) {
            throw new RefusedException("each attribute of an event needs a name of its own and a value");
        }
        return new Event(type, attributes);
    }

    private static void requireName(String what, String name) {
        boolean valid = !name.isEmpty() && name.length() <= MAX_NAME_LENGTH;
        for (int i = 0; valid && i < name.length(); i++) {
            char next = name.charAt(i);
            valid = next < 0x80 && (Character.isLetterOrDigit(next) || next == '.' || next == '-' || next == '_');
        }
        if (!valid) {
            throw new RefusedException(what + " has 1 to " + MAX_NAME_LENGTH
                    + " letters, digits, dots, dashes or underscores, unlike '" + name + "'");
        }
    }
}
