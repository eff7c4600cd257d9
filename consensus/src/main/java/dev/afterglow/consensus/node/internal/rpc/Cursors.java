package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.events.EventPosition;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A cursor is a place among the events, written as "slot-index-number". It need not be the place of an event. */
final class Cursors {
    private static final Pattern FORM = Pattern.compile("(\\d{1,18})-(\\d{1,10})-(\\d{1,10})");

    private Cursors() {}

    static String write(EventPosition place) {
        return place.slot() + "-" + place.index() + "-" + place.number();
    }

    static EventPosition read(Field cursor) {
        Matcher parts = FORM.matcher(cursor.text());
        if (parts.matches()) {
            long slot = Long.parseLong(parts.group(1));
            long index = Long.parseLong(parts.group(2));
            long number = Long.parseLong(parts.group(3));
            if (slot < ByteReader.MAX_SLOT && Math.max(index, number) <= Integer.MAX_VALUE) {
                return new EventPosition(slot, (int) index, (int) number);
            }
        }
        throw cursor.mustBe("a cursor from an event or a page, such as \"12-0-0\"");
    }

    static EventPosition successor(EventPosition place) {
        if (place.number() < Integer.MAX_VALUE)
            return new EventPosition(place.slot(), place.index(), place.number() + 1);
        return place.index() < Integer.MAX_VALUE
                ? new EventPosition(place.slot(), place.index() + 1, 0)
                : EventPosition.startOf(place.slot() + 1);
    }

    /** The very first place has its predecessor in slot -1. */
    static EventPosition predecessor(EventPosition place) {
        if (place.number() > 0) return new EventPosition(place.slot(), place.index(), place.number() - 1);
        return place.index() > 0
                ? new EventPosition(place.slot(), place.index() - 1, Integer.MAX_VALUE)
                : EventPosition.endOf(place.slot() - 1);
    }
}
