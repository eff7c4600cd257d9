package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.NetClock;

/**
 * A rate that several connections share. Each pays after its turn, and then waits until all that was used so far has
 * been earned. They therefore take turns, and none can get ahead by trying more often.
 */
final class SharedRate {
    /** So much may pass without a wait, which covers a slot's small frames. */
    private static final long BURST = 20 * NetClock.MILLI;

    private final double nanosPerByte;
    private long paidUntil;

    SharedRate(long bytesPerSecond) {
        nanosPerByte = (double) NetClock.SECOND / bytesPerSecond;
    }

    /** Returns when the connection that used these bytes may have its next turn. */
    long charge(long bytes, long now) {
        paidUntil = Math.max(paidUntil, now) + (long) (bytes * nanosPerByte);
        return paidUntil - BURST;
    }
}
