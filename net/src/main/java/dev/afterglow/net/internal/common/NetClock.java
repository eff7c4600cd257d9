package dev.afterglow.net.internal.common;

import java.time.Duration;

/** Monotonic nanoseconds that start near zero, so that deadlines compare with plain operators. */
public final class NetClock {
    public static final long MILLI = 1_000_000;
    public static final long SECOND = 1_000 * MILLI;
    public static final long NEVER = Long.MAX_VALUE;

    /**
     * The pace of housekeeping. Timeouts count ticks, not time: an overloaded machine ticks slowly, and so grows
     * patient instead of tearing down links whose handshakes would load it further.
     */
    public static final long TICK = 100 * MILLI;

    private static final long ORIGIN = System.nanoTime();

    private NetClock() {}

    public static long now() {
        return System.nanoTime() - ORIGIN;
    }

    public static int ticks(Duration duration) {
        return (int) Math.max(1, duration.toNanos() / TICK);
    }
}
