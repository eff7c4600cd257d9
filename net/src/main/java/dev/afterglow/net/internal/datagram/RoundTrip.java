package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.NetClock;

/** Estimates a link's round trip as TCP does, and from it how long an acknowledgement may take. */
final class RoundTrip {
    private static final long UNMEASURED_TIMEOUT = 500 * NetClock.MILLI;
    private static final long LONGEST_SAMPLE = 5 * NetClock.SECOND;
    private static final long LEAST_MARGIN = 10 * NetClock.MILLI;

    private long smoothed;
    private long deviation;

    /**
     * @param elapsed from sending to the answer
     * @param held how much of that the peer says it waited
     */
    void sample(long elapsed, long held) {
        if (elapsed < 0 || elapsed > LONGEST_SAMPLE) return;
        long sample = Math.max(1, elapsed - held);
        if (smoothed == 0) {
            smoothed = sample;
            deviation = sample / 4;
            return;
        }
        // A peer that holds acknowledgements for longer than it should is busy, and will do so again.
        long overdue = Math.max(0, held - ReliableReceiver.LONGEST_HOLD);
        deviation += (Math.abs(sample - smoothed) + overdue - deviation) / 4;
        // Samples taken while a JVM warms up are far too high; forget those quickly.
        smoothed += (sample - smoothed) / (sample < smoothed / 2 ? 2 : 8);
    }

    long smoothed() {
        return smoothed;
    }

    long timeout() {
        if (smoothed == 0) return UNMEASURED_TIMEOUT;
        return smoothed + Math.max(4 * deviation, LEAST_MARGIN + smoothed / 8) + ReliableReceiver.LONGEST_HOLD;
    }
}
