package dev.afterglow.testnet.internal.check;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.node.internal.driver.MempoolPort;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.BlockLimits;
import dev.afterglow.consensus.node.internal.mempool.Flow;
import dev.afterglow.consensus.node.internal.mempool.MempoolCore;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import dev.afterglow.consensus.node.internal.mempool.MempoolObserver;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A correct host's real mempool, with its lane played in virtual time. Execution lags behind the commits, and the mempool hears of it later still. A crash takes the mempool and leaves the executed state.
 */
final class HostedMempool implements MempoolObserver {
    /** The search scales blocks down to this, since real ones would take most of its time to hash. */
    static final int FULL_BLOCK_BYTES = 1024;

    private static final BlockLimits BLOCK_LIMITS = new BlockLimits(3 * FULL_BLOCK_BYTES / 2, 32 * FULL_BLOCK_BYTES);

    private final World world;
    private final Host host;
    private final Clients clients;
    private final History history;

    private @Nullable MempoolCore core;
    private boolean woken;
    private long alarm;

    private long heardSlot;

    /** In blocks above genesis. */
    private int heard;

    HostedMempool(World world, Host host, Clients clients) {
        this.world = world;
        this.host = host;
        this.clients = clients;
        this.history = world.history;
    }

    BlockSource start() {
        MempoolLimits limits = MempoolLimits.DEFAULT.withPatience(Duration.ofNanos(clients.patience));
        core = new MempoolCore(
                world.term(world.plan.lineup(0), 0).parameters,
                world.plan.lineup(0).numberOf(host.number),
                limits,
                BLOCK_LIMITS,
                new MempoolCore.Surroundings(
                        history.seenUpTo(this::appliedSlot), host::sendFrame, this, () -> woken = true));
        alarm = MempoolCore.NEVER;
        heard = host.execution.applied();
        heardSlot = appliedSlot();
        return core.blockSource();
    }

    void crash() {
        core = null;
        clients.onCrash(this);
    }

    long appliedSlot() {
        return host.execution.appliedSlot();
    }

    boolean isLiveIn(Term term) {
        return world.plan.isLive(host.number) && term.lineup.has(host.number);
    }

    /** Returns the last slot whose execution the mempool has heard of. */
    long heardSlot() {
        return heardSlot;
    }

    void onEffect(@Nullable Term term, Effect effect) {
        if (core != null) {
            MempoolPort.tell(core, effect);
        }
        if (term != null && effect instanceof Effect.Fired fired && fired.rule() == Rule.PARENT_SWITCH) {
            history.onParentSwitch(term.epoch, fired.slot());
        } else if (term != null && effect instanceof Effect.Proposed proposed) {
            Ambush.onProposed(world, term, proposed.block());
        }
    }

    void onExecuted(long upToSlot) {
        host.whileRunning(
                world.agenda.now() + host.execution.lag(), () -> onLane(running -> announce(running, upToSlot)));
    }

    void afterFlush() {
        if (woken) {
            onLane(running -> {});
        }
    }

    void onFrame(int peer, byte[] frame) {
        onLane(running -> running.onForwarded(peer, frame, world.agenda.now()));
    }

    /** Tells the client the mempool's answer. Returns false if the host is down. */
    boolean submit(byte[] transaction, Consumer<Admission> client) {
        boolean up = core != null;
        onLane(running -> client.accept(running.submit(transaction, world.agenda.now())));
        return up;
    }

    @Override
    public void count(Flow flow, int transactions) {
        if (flow == Flow.RESUBMITTED) {
            world.log.coverage.count(Coverage.Group.JUDGED, Coverage.Judged.TRANSACTION_SENT_AGAIN);
        }
    }

    @Override
    public void settled(long nanos) {}

    @Override
    public void frameDropped(boolean malformed) {
        world.log.violated(Property.NO_FALSE_BLAME, host + " drops a well-formed frame of transactions");
    }

    @Override
    public String toString() {
        return host.toString();
    }

    private void announce(MempoolCore running, long upToSlot) {
        for (AppliedBlock next = history.block(heard, upToSlot);
                next != null && heard < host.execution.applied();
                next = history.block(++heard, upToSlot)) {
            running.onApplied(next, world.agenda.now());
            heardSlot = next.block().slot();
            clients.onHeard(this, heardSlot);
        }
    }

    private void onLane(Consumer<MempoolCore> work) {
        MempoolCore running = core;
        if (running == null) {
            return;
        }
        woken = false;
        long now = world.agenda.now();
        try {
            work.accept(running);
            boolean busy = true;
            while (busy) {
                busy = running.step(now);
            }
        } catch (RuntimeException | AssertionError e) {
            host.stop(e);
            return;
        }
        long wake = running.nextWake();
        if (wake != MempoolCore.NEVER && (wake < alarm || alarm <= now)) {
            alarm = wake;
            world.agenda.at(wake, () -> onLane(woke -> {}));
        }
    }
}
