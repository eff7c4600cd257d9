package dev.afterglow.tools.internal.wallet;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.Event;
import dev.afterglow.tools.internal.cli.TextTable;
import java.util.List;
import java.util.stream.Collectors;

/** Shows what a transaction returned and emitted. */
final class Receipts {
    private Receipts() {}

    static ObjectNode addTo(ObjectNode json, byte[] result, List<Event> events) {
        ArrayNode list = json.put("result", StrictJson.base64(result)).putArray("events");
        for (Event event : events) {
            event.attributes()
                    .forEach(list.addObject().put("type", event.type()).putObject("attributes")::put);
        }
        return json;
    }

    static TextTable addTo(TextTable table, byte[] result, List<Event> events) {
        if (result.length > 0) table.row("Result", Data.forPeople(result));
        events.forEach(event -> table.row("Event", describe(event)));
        return table;
    }

    static String describe(Event event) {
        return event.type()
                + event.attributes().entrySet().stream()
                        .map(attribute -> " " + attribute.getKey() + "=" + attribute.getValue())
                        .collect(Collectors.joining());
    }
}
