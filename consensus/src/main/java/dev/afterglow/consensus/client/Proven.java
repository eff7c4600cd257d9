package dev.afterglow.consensus.client;

import java.time.Duration;
import java.time.Instant;

/**
 * An answer whose proof a {@link LightClient} has checked. A node can pass off an old proof as its newest, so look at the
 * {@link #age} of whatever can change.
 *
 * @param slot that of the checkpoint or block at which the answer was true
 * @param time the chain's time there
 * @param proof the proof that was checked, as JSON; it leaves out the links that the client already knew
 */
public record Proven<T>(T answer, long slot, Instant time, String proof) {
    /** Returns how long ago the answer was true, by this machine's clock. */
    public Duration age() {
        return Duration.between(time, Instant.now());
    }

    @Override
    public String toString() {
        return answer + " at slot " + slot + ", " + time;
    }
}
