package dev.afterglow.consensus.node.internal.proof;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import java.util.List;
import java.util.function.Function;

/** How a proof's long lists become JSON. */
enum Lists {
    /** As a tree, which can be read and changed. */
    BUILT,

    /** Only to be turned into text: each item is made as it is written, so they never all exist. */
    STREAMED;

    <T> JsonNode of(List<T> items, Function<T, JsonNode> format) {
        if (this == STREAMED) {
            return StrictJson.streamedList(items.size(), index -> format.apply(items.get(index)));
        }
        ArrayNode list = StrictJson.array();
        items.forEach(item -> list.add(format.apply(item)));
        return list;
    }
}
