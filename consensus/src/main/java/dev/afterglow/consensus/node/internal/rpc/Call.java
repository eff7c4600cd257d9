package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.http.Client;
import dev.afterglow.consensus.node.internal.json.Field;
import java.util.List;

/** One call's parameters, under the names that its method gives them. */
record Call(List<String> names, JsonNode params, Client client) {
    Field get(String name) {
        return new Field(name, params.path(names.indexOf(name)));
    }
}
