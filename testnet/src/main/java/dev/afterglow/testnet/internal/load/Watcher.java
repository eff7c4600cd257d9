package dev.afterglow.testnet.internal.load;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Follows the blocks that one node has finalized and executed, as a client would. */
final class Watcher {
    private static final long POLL_MILLIS = 10;

    /** Hears of each block once. */
    @FunctionalInterface
    interface Listener {
        void onBlock(long slot, List<String> transactionIds, long nanos);
    }

    private final Endpoint endpoint;
    private final Listener listener;
    private long seenSlot;

    Watcher(Endpoint endpoint, long seenSlot, Listener listener) {
        this.endpoint = endpoint;
        this.seenSlot = seenSlot;
        this.listener = listener;
    }

    static long appliedSlot(RpcClient node) throws IOException {
        return node.call("getStatus").path("appliedSlot").asLong();
    }

    /** Watches until interrupted. */
    void run() throws InterruptedException {
        while (!Thread.interrupted()) {
            try {
                readNewBlocks(endpoint.client());
            } catch (IOException e) {
                endpoint.turnToNext();
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    private void readNewBlocks(RpcClient node) throws IOException {
        long applied = appliedSlot(node);
        long now = System.nanoTime();
        for (; seenSlot < applied; seenSlot++) {
            List<String> ids = new ArrayList<>();
            node.call("getBlock", seenSlot + 1).path("transactions").forEach(id -> ids.add(id.asText()));
            listener.onBlock(seenSlot + 1, ids, now);
        }
    }
}
