package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.NetClock;

/**
 * Tells when the socket should rest between reads. In a large network votes trickle in every few microseconds, and
 * waking up for each costs more than reading it. Read together, they are also verified together.
 */
final class ReadPace {
    static final long REST_NANOS = NetClock.MILLI / 2;

    /** A small network never sends this many datagrams in one window, and so never waits. */
    static final int BUSY_DATAGRAMS = 64;

    static final long WINDOW_NANOS = 16 * NetClock.MILLI;

    /** A burst this long has already spread the cost of its wake-up. */
    static final int LONG_BURST = 64;

    private long windowEnd;
    private int inWindow;
    private int inLastWindow;

    /** Notes a burst of reads, and returns whether to rest after it. */
    boolean restsAfter(int datagrams, long now) {
        if (now >= windowEnd) {
            inLastWindow = now < windowEnd + WINDOW_NANOS ? inWindow : 0;
            inWindow = 0;
            windowEnd = now + WINDOW_NANOS;
        }
        inWindow += datagrams;
        return datagrams > 0 && datagrams < LONG_BURST && Math.max(inWindow, inLastWindow) >= BUSY_DATAGRAMS;
    }
}
