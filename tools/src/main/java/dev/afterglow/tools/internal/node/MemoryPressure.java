package dev.afterglow.tools.internal.node;

import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Tells whether the garbage collector has lately been at work for most of the time. */
final class MemoryPressure {
    private static final long WINDOW_MILLIS = 2_000;

    private final LongSupplier collectorMillis;
    private boolean measuring;
    private long windowStart;
    private long collectedAtStart;
    private boolean high;

    MemoryPressure(LongSupplier collectorMillis) {
        this.collectorMillis = collectorMillis;
    }

    static long collectorMillis() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .mapToLong(collector -> Math.max(0, collector.getCollectionTime()))
                .sum();
    }

    static String advice() {
        return "this node is short of memory, and spends most of its time collecting garbage in a heap of "
                + (Runtime.getRuntime().maxMemory() >> 20) + " MB; allow more with -Xmx in AFTERGLOW_JAVA_OPTS";
    }

    /** Judges by the last whole window between calls, and so says no at first. */
    boolean isHigh(long now) {
        long elapsed = TimeUnit.NANOSECONDS.toMillis(now - windowStart);
        if (!measuring || elapsed >= WINDOW_MILLIS) {
            long collected = collectorMillis.getAsLong();
            high = measuring && 2 * (collected - collectedAtStart) > elapsed;
            measuring = true;
            windowStart = now;
            collectedAtStart = collected;
        }
        return high;
    }

    void reset() {
        measuring = false;
    }
}
