package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.app.AppliedBlock;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The executed blocks that the lane has yet to hear of. Execution waits here rather than run far ahead. */
final class AppliedQueue {
    private static final int MOST_BLOCKS = 16;
    private static final long MOST_BYTES = 8 << 20;

    private final Queue<AppliedBlock> blocks = new ArrayDeque<>();
    private long cost;
    private boolean closed;

    /** Waits for room. An empty queue takes a block of any size. */
    synchronized void put(AppliedBlock applied) throws InterruptedException {
        long more = Contents.costOf(applied.block());
        while (!closed && !blocks.isEmpty() && (blocks.size() >= MOST_BLOCKS || cost + more > MOST_BYTES)) {
            wait();
        }
        if (!closed) {
            blocks.add(applied);
            cost += more;
        }
    }

    synchronized @Nullable AppliedBlock poll() {
        AppliedBlock applied = blocks.poll();
        if (applied != null) {
            cost -= Contents.costOf(applied.block());
            notifyAll();
        }
        return applied;
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
