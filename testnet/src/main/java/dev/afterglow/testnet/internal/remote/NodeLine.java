package dev.afterglow.testnet.internal.remote;

import dev.afterglow.consensus.client.RpcException;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;

/** Calls one node, no faster than it allows. For one thread at a time. */
final class NodeLine {
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final long SHORTEST_PAUSE_MILLIS = 10;

    /** The lowest rate that a node can be set to is one call a second. */
    private static final long LONGEST_PAUSE_MILLIS = 1_100;

    private static final int MOST_ATTEMPTS = 10;

    private final RpcClient client;
    private long pauseMillis;
    private volatile boolean limited;

    NodeLine(URI url) {
        client = new RpcClient(url, PATIENCE);
    }

    URI url() {
        return client.address();
    }

    /** Tells whether the node has ever refused a call for its limits. From any thread. */
    boolean wasLimited() {
        return limited;
    }

    /** Each refusal doubles the pause before a call, and each answer takes a little off it. */
    RpcClient.Timed call(String method, Object... params) throws IOException, InterruptedException {
        for (int attempt = 1; ; attempt++) {
            if (pauseMillis > 0) Thread.sleep(pauseMillis);
            try {
                RpcClient.Timed answer = client.timed(method, params);
                pauseMillis = pauseMillis * 15 / 16;
                return answer;
            } catch (RpcException e) {
                if (e.code() != RpcException.OVER_LIMIT || attempt == MOST_ATTEMPTS) throw e;
                limited = true;
                pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, Math.max(SHORTEST_PAUSE_MILLIS, 2 * pauseMillis));
            }
        }
    }
}
