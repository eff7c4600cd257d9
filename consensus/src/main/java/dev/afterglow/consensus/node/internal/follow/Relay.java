package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Links;
import java.util.List;

/** Passes this node's own transactions to a source, while it has no leaders to send them to. Thread-safe. */
final class Relay {
    /** Transactions wait in the mempool, not on a link, where they would hold up requests. */
    private static final long MOST_QUEUED_BYTES = 1 << 20;

    private final Transport transport;
    private volatile int link = Links.NONE;

    Relay(Transport transport) {
        this.transport = transport;
    }

    /** The mempool sends again in each window. Each has another source, so one that swallows them only delays them. */
    void choose(List<Integer> sources, long tipSlot) {
        link = sources.isEmpty() ? Links.NONE : sources.get((int) (Window.of(tipSlot + 1) % sources.size()));
    }

    /** Takes a frame that the mempool has made for a leader, and tells whether it was sent. */
    boolean passOn(byte[] mempoolFrame) {
        int source = link;
        byte[] frame = mempoolFrame.clone();
        frame[0] = FollowMessage.TRANSACTIONS;
        return source != Links.NONE
                && transport.queuedFrameBytes(source) < MOST_QUEUED_BYTES
                && transport.sendFrame(source, frame);
    }
}
