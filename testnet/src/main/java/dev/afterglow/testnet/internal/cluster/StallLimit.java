package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.testnet.internal.measure.Leaders;
import dev.afterglow.testnet.internal.topology.Faults;
import java.time.Duration;

/** How long a run may go without a decision before it is given up. */
final class StallLimit {
    /** For a busy machine. */
    private static final Duration GRACE = Duration.ofSeconds(60);

    /** The protocol's timeout, its growth with each window that finalizes nothing, and the end of that growth. */
    private static final int TIMEOUT_DELTAS = 4;

    private static final double GROWTH = 1.5;
    private static final int MOST_GROWTH_STEPS = 10;

    private final Parameters parameters;
    private final Leaders leaders;
    private final Faults faults;

    StallLimit(Parameters parameters, Leaders leaders, Faults faults) {
        this.leaders = leaders;
        this.parameters = parameters;
        this.faults = faults;
    }

    /** Allows for the faulty leaders that come next. Without a quorum, one window's time shows all there is to see. */
    Duration after(long decidedSlot) {
        if (parameters.validators().totalStake() - faults.crashedStake() < parameters.quorum()) return window(0);
        Duration limit = GRACE.plus(window(0));
        int windows = 0;
        for (long slot = decidedSlot + 1;
                windows < MOST_GROWTH_STEPS * 2 && !faults.isCorrect(leaders.of(slot));
                slot += Window.SLOTS) {
            limit = limit.plus(window(windows++));
        }
        return limit;
    }

    private Duration window(int windowsWithoutDecision) {
        double growth = Math.pow(GROWTH, Math.min(windowsWithoutDecision, MOST_GROWTH_STEPS));
        return Duration.ofNanos((long) (TIMEOUT_DELTAS * growth * (double) parameters.deltaNanos())
                + Window.SLOTS * parameters.slotNanos());
    }
}
