package dev.afterglow.ledger.internal.events;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** An event as bytes: {@code type(sized) count(varint)}, then {@code name(sized) value(sized)} in order of names. */
public final class EventBytes {
    private EventBytes() {}

    public static void write(Event event, ByteWriter out) {
        out.sized(utf8(event.type())).varint(event.attributes().size());
        event.attributes().forEach((name, value) -> out.sized(utf8(name)).sized(utf8(value)));
    }

    public static Event read(ByteReader in) {
        String type = text(in);
        Map<String, String> attributes = new HashMap<>();
        String last = "";
        for (int left = in.count(Byte.MAX_VALUE); left > 0; left--) {
            String name = text(in);
            if (name.compareTo(last) <= 0) {
                throw new MalformedException("an event's attributes are out of order");
            }
            attributes.put(name, text(in));
            last = name;
        }
        try {
            return new Event(type, attributes);
        } catch (RefusedException e) {
            throw new MalformedException(e.getMessage());
        }
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static String text(ByteReader in) {
        byte[] bytes = in.sized(in.remaining());
        String text = new String(bytes, StandardCharsets.UTF_8);
        if (!Arrays.equals(bytes, utf8(text))) {
            throw new MalformedException("an event's text is not UTF-8");
        }
        return text;
    }
}
