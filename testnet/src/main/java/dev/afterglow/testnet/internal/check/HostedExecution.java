package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.Sets;
import java.util.Objects;

/** One host's execution, which lags behind its commits, and tells its core of the sets that each last block fixes. */
final class HostedExecution {
    private final World world;
    private final Host host;
    private final long usualLag;

    /** Until GST, execution may fall whole runs behind. */
    private final boolean stalls;

    private long committedSlot;
    private long appliedSlot;

    /** In blocks above genesis. */
    private int applied;

    HostedExecution(World world, Host host) {
        this.world = world;
        this.host = host;
        this.usualLag = 1 + TrialPlan.deltas(TrialPlan.oneOf(world.random, 0, 1, world.plan.calm ? 1 : 10) / 10.0);
        this.stalls = world.plan.hasShortEpochs() && world.random.nextInt(5) == 0;
    }

    int applied() {
        return applied;
    }

    long appliedSlot() {
        return appliedSlot;
    }

    Sets sets() {
        return world.history.setsAfter(applied);
    }

    long lag() {
        return world.random.nextLong(usualLag);
    }

    void onStart() {
        committedSlot = appliedSlot;
    }

    /** The state store is synced on its own, so it may end before the chain store's tip, or after. */
    void onPowerCut() {
        applied -= world.random.nextInt(Math.min(applied, 2 * Window.SLOTS) + 1) * world.random.nextInt(2);
        appliedSlot = applied == 0
                ? 0
                : Objects.requireNonNull(world.history.block(applied - 1, appliedSlot))
                        .block()
                        .slot();
    }

    void afterWrites() {
        long tip = host.disk.tip().slot();
        if (tip > committedSlot) {
            committedSlot = tip;
            world.history.extend(host.disk);
            long due = world.agenda.now() + lag();
            host.whileRunning(stalls ? Math.max(due, world.plan.gst) : due, () -> execute(tip));
        }
    }

    private void execute(long upToSlot) {
        for (AppliedBlock next = world.history.block(applied, upToSlot);
                next != null;
                next = world.history.block(applied, upToSlot)) {
            long epoch = sets().epoch();
            applied++;
            appliedSlot = next.block().slot();
            if (sets().epoch() != epoch) {
                host.learn(sets(), true);
            }
        }
        host.onExecuted(upToSlot);
    }
}
