package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Payloads;
import dev.afterglow.consensus.node.internal.execution.StateHashes;
import dev.afterglow.consensus.node.internal.execution.StateReport;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.AppliedBlock;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One node's application at work: its mempool, its execution thread, and the comparison of state hashes. */
public final class AppService implements AutoCloseable {
    private final AppSetup setup;
    private final StatusBook statuses;
    private final MempoolService mempool;
    private final StateHashes stateHashes;
    private final Thread execution;
    private final List<Consumer<AppliedBlock>> listeners = new CopyOnWriteArrayList<>();
    private volatile boolean closed;

    public AppService(AppSetup setup) {
        this.setup = setup;
        this.statuses = new StatusBook(setup.executor());
        this.mempool = new MempoolService(setup, statuses);
        this.stateHashes = new StateHashes(setup.parameters(), setup.self(), setup.executor(), setup.peers());
        this.execution = new Thread(this::execute, "afterglow-execute-" + setup.self());
        execution.setDaemon(true);
    }

    /** Begins to execute what is committed. */
    public void start() {
        execution.start();
    }

    public BlockExecutor executor() {
        return setup.executor();
    }

    public Payloads payloads() {
        return mempool.payloads();
    }

    /** Sees each of the core's effects, on the consensus thread. */
    public void observe(Effect effect) {
        mempool.observe(effect);
    }

    /** Tells that the chain store's tip has moved. */
    public void onCommitted() {
        LockSupport.unpark(execution);
    }

    /** Takes a peer's frame that is not the core's, on the consensus thread. */
    public void onFrame(int peer, byte[] frame) {
        try {
            switch (frame[0] & 0xff) {
                case Frames.TRANSACTIONS -> mempool.onForwarded(peer, frame);
                case StateReport.TAG -> stateHashes.onReport(peer, StateReport.ofFrame(frame));
                default -> setup.observer().frameDropped(true);
            }
        } catch (MalformedException e) {
            setup.observer().frameDropped(true);
        }
    }

    /** Offers a client's transaction. Calls from one thread are admitted in their order. */
    public CompletableFuture<Admission> submit(byte[] transaction) {
        return mempool.submit(transaction);
    }

    /** Returns null for a transaction that neither the chain nor this node's clients have shown it. */
    public @Nullable TransactionStatus statusOf(Hash id) {
        return statuses.statusOf(id);
    }

    /** Returns how many accepted transactions have no outcome yet. */
    public int pending() {
        return statuses.pending();
    }

    public boolean runsAccounts() {
        return executor().application() instanceof Accounts;
    }

    /** Returns the faucet, if genesis funds one. The first call in a JVM derives its key, which takes a while. */
    public Optional<Faucet> faucet() {
        return runsAccounts() && Faucet.isFundedBy(setup.settings())
                ? Optional.of(new Faucet(mempool, setup.network()))
                : Optional.empty();
    }

    /** Adds a listener that hears of each executed block, on the execution thread. */
    public void addListener(Consumer<AppliedBlock> listener) {
        listeners.add(listener);
    }

    private void execute() {
        try {
            while (!closed) {
                AppliedBlock applied = executor().applyNext();
                if (applied == null) {
                    LockSupport.park(this);
                } else {
                    announce(applied);
                    mempool.onApplied(applied);
                }
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            setup.onFailure().accept(e);
        }
    }

    private void announce(AppliedBlock applied) {
        int succeeded = (int) applied.outcomes().stream()
                .filter(outcome -> outcome.receipt().succeeded())
                .count();
        setup.observer().count(Flow.SUCCEEDED, succeeded);
        setup.observer().count(Flow.FAILED, applied.outcomes().size() - succeeded);
        stateHashes.onApplied(applied);
        listeners.forEach(listener -> listener.accept(applied));
    }

    /** Returns once neither the mempool nor execution uses the stores any more. */
    @Override
    public void close() {
        closed = true;
        mempool.close();
        LockSupport.unpark(execution);
        try {
            execution.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
