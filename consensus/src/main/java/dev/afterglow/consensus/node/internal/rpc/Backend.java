package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.metrics.Health;
import dev.afterglow.consensus.node.internal.metrics.NodeMetrics;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executor;

/**
 * The parts of a node that the methods read.
 *
 * @param scheme the name of the votes' signature scheme
 * @param addresses where each validator is reached
 * @param reader runs whatever may wait for the disk or the application
 */
public record Backend(
        NodeView node,
        MempoolService mempool,
        Execution execution,
        NodeMetrics metrics,
        Health health,
        String scheme,
        int winternitz,
        long scheduleSeed,
        List<InetSocketAddress> addresses,
        Executor reader) {
    /** Refuses a call in a version 1 network, which lacks this feature. */
    void requireVersion2(String feature) {
        if (node.genesis().version() == 1) throw CallException.needsNewNetwork(feature);
    }
}
