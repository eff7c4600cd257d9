package dev.afterglow.consensus.node.internal.mempool;

/** Hears what becomes of transactions, on any thread. It must be quick. */
public interface MempoolObserver {
    void count(Flow flow, int transactions);

    /** A transaction that this node accepted was executed so long afterwards. */
    void settled(long nanos);

    /** A peer's frame was unreadable, or over its budget. */
    void frameDropped(boolean malformed);
}
