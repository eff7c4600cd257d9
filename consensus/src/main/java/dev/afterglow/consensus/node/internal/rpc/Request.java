package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * One call of a message, as far as it has the shape of one.
 *
 * @param id missing for a notification, and null if it is of no use
 * @param method null if this is not a JSON-RPC 2.0 request
 * @param params a list, or an object if the client gave names
 * @param unread whether the parameters were passed over, as the method has no room for the call anyway
 */
record Request(JsonNode id, @Nullable String method, JsonNode params, boolean unread) {
    private static final int NODE_BYTES = 128;

    /** Returns at least the memory that a value takes. */
    static long weigh(JsonNode value) {
        long bytes = NODE_BYTES + (value.isValueNode() ? 2L * value.asText().length() : 0);
        for (Iterator<String> names = value.fieldNames(); names.hasNext(); ) {
            bytes += 2L * names.next().length();
        }
        for (JsonNode item : value) {
            bytes += weigh(item);
        }
        return bytes;
    }
}
