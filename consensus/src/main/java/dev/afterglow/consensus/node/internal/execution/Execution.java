package dev.afterglow.consensus.node.internal.execution;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.driver.ExecutionPort;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.internal.app.ApplicationThread;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Executes committed blocks on a thread of its own. Listeners learn each block's checkpoint and the sets that it fixes. In a
 * version 1 network, which has no checkpoints, it also compares state hashes with peers.
 */
public final class Execution implements ExecutionPort, AutoCloseable {
    /** Takes each executed block after the listeners, and may make execution wait. */
    public interface Outlet {
        void onApplied(AppliedBlock block) throws InterruptedException;
    }

    /** Far longer than a call should take, and shorter than health waits for a block. */
    private static final Duration STUCK_AFTER = Duration.ofSeconds(3);

    private final BlockExecutor executor;
    private final ApplicationCode code;
    private final @Nullable StateHashes stateHashes;
    private final Outlet outlet;
    private final Consumer<Throwable> onFailure;
    private final Thread thread;
    private final List<Consumer<AppliedBlock>> listeners = new CopyOnWriteArrayList<>();
    private long haltSlot = Long.MAX_VALUE;
    private volatile boolean halted;
    private volatile boolean closed;
    private volatile Supplier<List<Integer>> signedDissent = List::of;

    public Execution(
            Parameters parameters,
            int self,
            BlockExecutor executor,
            ApplicationCode code,
            PeerFrames peers,
            Outlet outlet,
            Consumer<Throwable> onFailure) {
        this.executor = executor;
        this.stateHashes =
                executor.spec().rules().hasCheckpoints() ? null : new StateHashes(parameters, self, executor, peers);
        this.code = code;
        this.outlet = outlet;
        this.onFailure = onFailure;
        this.thread = new ApplicationThread(this::execute, "afterglow-execute-" + self);
    }

    /** Before {@link #start}: executes no block above this slot. */
    public void haltAt(long slot) {
        haltSlot = slot;
    }

    public long haltSlot() {
        return haltSlot;
    }

    /** Tells whether every block up to the slot given to {@link #haltAt} has been executed. */
    public boolean halted() {
        return halted;
    }

    /** Begins to execute what is committed. */
    public void start() {
        thread.start();
    }

    public BlockExecutor executor() {
        return executor;
    }

    public ApplicationCode code() {
        return code;
    }

    /** Returns the linked validators whose latest state hash differs from this node's, in a version 1 network. */
    public List<Integer> dissenters() {
        return stateHashes == null ? signedDissent.get() : stateHashes.dissenters();
    }

    /** Past version 1 it is the checkpoints that compare results, so they know the {@link #dissenters}. */
    public void learnOfDissentFrom(Supplier<List<Integer>> checkpoints) {
        signedDissent = checkpoints;
    }

    /** Describes a call of the application that has not returned for seconds, if there is one. */
    public Optional<String> stuckCall() {
        return executor.overdueCall(STUCK_AFTER);
    }

    public boolean runsAccounts() {
        return executor.application() instanceof AccountsApplication;
    }

    /** Adds a listener that hears of each executed block, on the execution thread. */
    public void addListener(Consumer<AppliedBlock> listener) {
        listeners.add(listener);
    }

    @Override
    public void onCommitted() {
        LockSupport.unpark(thread);
    }

    /** Takes a peer's frame with the tag {@link StateReport#TAG}. */
    public void onReport(int peer, byte[] frame) {
        if (stateHashes == null) {
            throw new MalformedException("an unsigned state hash, which only version 1 networks exchange");
        }
        stateHashes.onReport(peer, StateReport.ofFrame(frame));
    }

    @Override
    public void onLinkUp(int peer) {
        code.onLinkUp(peer);
    }

    @Override
    public void onLinkDown(int peer) {
        if (stateHashes != null) {
            stateHashes.onLinkDown(peer);
        }
        code.onLinkDown(peer);
    }

    private void execute() {
        try {
            while (!closed) {
                AppliedBlock applied = executor.applyNext(haltSlot);
                if (applied == null) {
                    halted = executor.hasAppliedThrough(haltSlot);
                    LockSupport.park(this);
                } else {
                    if (stateHashes != null) {
                        stateHashes.onApplied(applied);
                    }
                    listeners.forEach(listener -> listener.accept(applied));
                    outlet.onApplied(applied);
                }
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    /** Returns once execution no longer uses the stores. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
