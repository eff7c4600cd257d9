package dev.afterglow.testnet.internal.load;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import java.net.URI;
import java.util.List;

/** A client's node. When that stops answering, the client turns to the next. */
final class Endpoint {
    private final List<RpcClient> nodes;
    private volatile int current;

    Endpoint(List<URI> nodes, int first) {
        this.nodes = nodes.stream().map(RpcClient::new).toList();
        current = first % nodes.size();
    }

    RpcClient client() {
        return nodes.get(current);
    }

    /** For one thread at a time. */
    void turnToNext() {
        current = (current + 1) % nodes.size();
    }
}
