package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.Field;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * One call's parameters, under the names that its method gives them.
 *
 * @param scratch what the method has reserved to work with, which is given back once its result is written
 * @param afterReply takes what must wait until the reply is on its way, so that no notification overtakes it
 */
record Call(List<String> names, JsonNode params, Caller client, AtomicLong scratch, Consumer<Runnable> afterReply) {
    /** Returns a parameter, whether it came in a list or by name. A null counts as left out. */
    Field get(String name) {
        JsonNode value = params.isObject() ? params.path(name) : params.path(names.indexOf(name));
        return new Field(name, value.isNull() ? MissingNode.getInstance() : value);
    }

    /** Returns the parameter "options", which may have no other keys than these. */
    Field options(String... keys) {
        return get("options").only(keys);
    }

    /** Pays for memory that a read is about to use, or refuses the call. */
    void reserve(long bytes) {
        if (!client.reserve(bytes)) throw CallException.noMemory();
        scratch.addAndGet(bytes);
    }
}
