package dev.afterglow.testnet.internal.check;

import java.time.Duration;

/** One host's two clocks. The timers' may drift. The wall clock is a fixed way off the true time. */
final class HostClock {
    private static final double MOST_DRIFT = 0.03;
    private static final long YEAR_MILLIS = Duration.ofDays(365).toMillis();

    /** For the drift between two readings of the wall clock. */
    private static final long MARGIN_MILLIS = 100;

    private final World world;
    private final double rate;
    private final long offset;
    private final long errorMillis;

    HostClock(World world, int host) {
        this.world = world;
        this.offset = world.random.nextLong(-1L << 50, 1L << 50);
        this.rate = world.plan.calm || world.random.nextBoolean()
                ? 1
                : 1 + world.random.nextDouble(-MOST_DRIFT, MOST_DRIFT);
        this.errorMillis = drawError(world, host);
        if (rate != 1) {
            world.log.fault(Mishap.CLOCK_DRIFT);
        }
    }

    /** Returns how far a live host's wall clock can be off, so that any two agree within the tolerance. */
    static long mostErrorMillis(TrialPlan plan) {
        return Math.max(0, plan.rules.clockToleranceMillis() / 2 - MARGIN_MILLIS);
    }

    long now() {
        return offset + (long) (world.agenda.now() * rate);
    }

    /** Returns the agenda's time at which this clock has reached a time. */
    long when(long time) {
        return (long) Math.ceil(((double) time - offset) / rate) + 1;
    }

    long wallMillis() {
        return world.trueMillis() + errorMillis;
    }

    private static long drawError(World world, int host) {
        TrialPlan plan = world.plan;
        if (plan.ailment == TrialPlan.Ailment.CLOCK_AHEAD && !plan.isLive(host)) {
            // The same for all, so that they vote for each other's blocks.
            boolean far = plan.seed % 3 != 0;
            world.log.fault(far ? Mishap.CLOCK_A_YEAR_AHEAD : Mishap.CLOCK_JUST_TOO_FAR_AHEAD);
            return far ? YEAR_MILLIS : plan.rules.clockToleranceMillis() + Math.floorMod(plan.seed, 2000L);
        }
        if (plan.ailment == TrialPlan.Ailment.CLOCK_BEHIND && plan.isImpaired(host)) {
            world.log.fault(Mishap.CLOCK_A_YEAR_BEHIND);
            return -YEAR_MILLIS;
        }
        return world.random.nextLong(-mostErrorMillis(plan), mostErrorMillis(plan) + 1);
    }
}
