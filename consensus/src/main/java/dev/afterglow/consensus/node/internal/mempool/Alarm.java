package dev.afterglow.consensus.node.internal.mempool;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/** A lane's reminder to itself, of which one is set at a time. */
final class Alarm {
    private final Lane lane;
    private final long delayNanos;
    private final AtomicBoolean rung = new AtomicBoolean();
    private boolean set;

    Alarm(Lane lane, Duration delay) {
        this.lane = lane;
        this.delayNanos = delay.toNanos();
    }

    void set() {
        if (!set) {
            set = true;
            lane.raiseIn(delayNanos, rung);
        }
    }

    /** Returns true once for each ring. */
    boolean hasRung() {
        if (!rung.compareAndSet(true, false)) {
            return false;
        }
        set = false;
        return true;
    }
}
