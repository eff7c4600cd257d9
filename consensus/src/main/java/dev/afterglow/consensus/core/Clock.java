package dev.afterglow.consensus.core;

/** A node's two times, as its driver last gave them. Timers run on the first. Only block time reads the wall clock. */
final class Clock {
    static final long NANOS_PER_MILLI = 1_000_000;

    private long now;
    private long wallOffsetMillis;

    Clock(long now) {
        this.now = now;
    }

    long now() {
        return now;
    }

    void set(long time) {
        now = time;
    }

    long wallMillis() {
        return Math.max(0, Math.floorDiv(now, NANOS_PER_MILLI) + wallOffsetMillis);
    }

    void setWall(long millis) {
        wallOffsetMillis = millis - Math.floorDiv(now, NANOS_PER_MILLI);
    }
}
