package dev.afterglow.net.internal.common;

/** A rate limit that lets half a second's worth pass at once, and may be overdrawn by one charge. */
public final class TokenBucket {
    private static final long BURST = NetClock.SECOND / 2;

    private final double nanosPerByte;
    /** When all that was charged will have been earned. */
    private long paidUntil;

    public TokenBucket(long bytesPerSecond) {
        nanosPerByte = (double) NetClock.SECOND / bytesPerSecond;
    }

    public boolean isEmpty(long now) {
        return paidUntil - now > BURST;
    }

    public void charge(long bytes, long now) {
        chargeTime((long) (bytes * nanosPerByte), now);
    }

    /** Takes what the bucket earns in so many nanoseconds. */
    public void chargeTime(long nanos, long now) {
        paidUntil = Math.max(paidUntil, now) + nanos;
    }
}
