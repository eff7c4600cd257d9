package dev.afterglow.consensus.client;

import java.time.Duration;

/** The end of a wait, on the monotonic clock. */
final class Deadline {
    /** As good as for ever, and short enough to count in nanoseconds. */
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private final long start = System.nanoTime();
    private final Duration length;

    Deadline(Duration length) {
        if (length.isNegative()) throw new IllegalArgumentException("a timeout must not be negative: " + length);
        this.length = length.compareTo(LONGEST) > 0 ? LONGEST : length;
    }

    long millisLeft() {
        return Math.max(0, length.minusNanos(System.nanoTime() - start).toMillis());
    }

    boolean hasPassed() {
        return millisLeft() == 0;
    }
}
