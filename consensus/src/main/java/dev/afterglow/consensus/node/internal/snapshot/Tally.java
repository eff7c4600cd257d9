package dev.afterglow.consensus.node.internal.snapshot;

import java.util.concurrent.atomic.AtomicLongArray;

/** What a node has done about snapshots since it started, for its metrics. Thread-safe. */
public final class Tally {
    /** What is counted. */
    public enum Count {
        TAKEN,
        CHUNK_ACCEPTED,
        CHUNK_SERVED,
        FALSE_CHUNK,
        UNPROVEN_HEAD,
        STALL,
        REQUEST_DROPPED
    }

    private final AtomicLongArray counts = new AtomicLongArray(Count.values().length);

    public long get(Count count) {
        return counts.get(count.ordinal());
    }

    void add(Count count) {
        counts.incrementAndGet(count.ordinal());
    }
}
