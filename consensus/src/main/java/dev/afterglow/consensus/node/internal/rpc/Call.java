package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.http.Client;
import dev.afterglow.consensus.node.internal.json.Field;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One call's parameters, under the names that its method gives them.
 *
 * @param scratch what the method has reserved to work with, which is given back once its result is written
 */
record Call(List<String> names, JsonNode params, Client client, AtomicLong scratch) {
    Field get(String name) {
        return new Field(name, params.path(names.indexOf(name)));
    }

    /** Pays for memory that a read is about to use, or refuses the call. */
    void reserve(long bytes) {
        if (!client.reserve(bytes)) throw CallException.noMemory();
        scratch.addAndGet(bytes);
    }
}
