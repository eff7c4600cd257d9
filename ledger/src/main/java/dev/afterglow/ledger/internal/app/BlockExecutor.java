package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.store.StoreSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One node's application and its state. It has no thread of its own: one thread calls {@link #applyNext}, and any may
 * call the rest meanwhile.
 *
 * <p>Invariant: the state is the result of the committed chain up to {@link #appliedSlot}, each block once, because a
 * block's effects and that slot are written together.
 */
public final class BlockExecutor implements AutoCloseable {
    private final ChainStore chain;
    private final Application application;
    private final StateStore store;
    private final ApplicationCalls calls = new ApplicationCalls();
    private final TransactionChecker checker;

    private BlockExecutor(ChainStore chain, Application application, StateStore store) {
        this.chain = chain;
        this.application = application;
        this.store = store;
        this.checker = new TransactionChecker(application, chain.network(), calls, TransactionChecker.CAPACITY);
    }

    /**
     * Opens the state in {@code folder}, or creates it from the genesis settings.
     *
     * @throws ApplicationException if the application rejects the settings, or its state is not the one that it had before
     */
    public static BlockExecutor open(
            Path folder, ChainStore chain, Application application, Map<String, String> settings) {
        StoreSpec spec =
                new StoreSpec(StoreSpec.Type.STATE, folder, chain.network(), "application " + application.name());
        BlockExecutor executor =
                new BlockExecutor(chain, application, StateStore.open(spec, genesis(application, settings)));
        try {
            if (chain.contains(executor.store.head().block())) {
                executor.holdToHistory(executor.store.head());
            }
            return executor;
        } catch (RuntimeException e) {
            executor.close();
            throw e;
        }
    }

    /** Throws {@link ApplicationException} if the application would reject these settings. Stores nothing. */
    public static void checkGenesis(Application application, Map<String, String> settings) {
        genesis(application, settings);
    }

    private static Overlay genesis(Application application, Map<String, String> settings) {
        Overlay state = new Overlay(0, key -> null);
        try {
            ApplicationThread.call(() -> {
                application.genesis(state, Collections.unmodifiableMap(new TreeMap<>(settings)));
                return true;
            });
        } catch (RuntimeException | AssertionError | LinkageError e) {
            throw failure(application, "rejects its genesis settings", e);
        }
        state.keep();
        return state;
    }

    /**
     * Executes and stores the next committed block; returns null if there is none yet. After an exception nothing of
     * the block is stored, and the node must stop.
     */
    public synchronized @Nullable AppliedBlock applyNext() {
        BlockId last = store.head().block();
        Block block = chain.nextCommitted(last.slot());
        if (block == null) {
            return null;
        }
        if (!block.parent().equals(last)) {
            throw store.spec().damaged("it ends at block " + last + ", but the chain goes on with " + block);
        }
        Overlay state = store.overlay(block.slot());
        List<Outcome> outcomes = executeAll(block, state);
        try {
            calls.watch(() -> "finishing the block in slot " + block.slot(), () -> {
                application.finishBlock(state);
                return true;
            });
        } catch (StoreException e) {
            throw e;
        } catch (RuntimeException | AssertionError e) {
            throw failure(application, "cannot finish the block in slot " + block.slot(), e);
        }
        state.keep();
        StateStore.Head next = store.headAfter(block.id(), outcomes, state);
        holdToHistory(next);
        store.append(next, outcomes, state);
        return new AppliedBlock(block, next.stateHash(), outcomes);
    }

    /** A state hash covers all before it, so one recorded hash guards the whole history up to its slot. */
    private void holdToHistory(StateStore.Head head) {
        long slot = head.block().slot();
        Hash before = chain.executed().stateHash(slot);
        if (before == null) {
            chain.executed().putStateHash(slot, head.stateHash());
        } else if (!before.equals(head.stateHash())) {
            throw new ApplicationException("executing the chain again gives another history: after slot " + slot
                    + " the state hash was " + before + ", and is now " + head.stateHash()
                    + ". Application " + application.name()
                    + " has changed, or is not deterministic. Put the earlier jar back and delete ledger/state; or, if the new history is the right one,"
                    + " start the node once with --accept-new-history");
        }
    }

    private List<Outcome> executeAll(Block block, Overlay state) {
        List<Outcome> outcomes = new ArrayList<>();
        Map<Hash, Receipt> inThisBlock = new HashMap<>();
        for (int index = 0; index < block.transactions().size(); index++) {
            Hash id = block.transactionId(index);
            Receipt earlier = inThisBlock.containsKey(id) ? inThisBlock.get(id) : store.receipt(id);
            if (earlier != null && earlier.succeeded()) {
                outcomes.add(new Outcome(id, new Receipt(block.slot(), index, false, earlier.replayReason()), true));
                continue;
            }
            String refusal = execute(id, block.transactions().get(index), state);
            Receipt receipt = new Receipt(block.slot(), index, refusal == null, refusal == null ? "" : refusal);
            inThisBlock.put(id, receipt);
            outcomes.add(new Outcome(id, receipt, false));
        }
        return Collections.unmodifiableList(outcomes);
    }

    /** Returns why the transaction failed, or null. */
    private @Nullable String execute(Hash id, byte[] transaction, Overlay state) {
        Supplier<String> what = () -> "executing transaction " + id + " of slot " + state.slot();
        Verdict verdict = calls.watch(what, () -> checker.check(id, transaction));
        if (!verdict.passed()) {
            return verdict.refusal();
        }
        try {
            calls.call(what, () -> {
                application.execute(transaction.clone(), verdict.origin(), state);
                return true;
            });
            state.keep();
            return null;
        } catch (RefusedException e) {
            state.undo();
            return e.getMessage();
        }
    }

    /** Decides on a transaction for the mempool: it has not yet succeeded, passes the check, and the state admits it. */
    public Verdict admit(byte[] transaction) {
        return admit(Block.idOf(transaction), transaction);
    }

    /** As {@link #admit(byte[])}, for a caller that has worked out the transaction's id. */
    public Verdict admit(Hash id, byte[] transaction) {
        Receipt earlier = store.receipt(id);
        if (earlier != null && earlier.succeeded()) {
            return Verdict.refused(id, earlier.replayReason());
        }
        Verdict verdict = checker.check(id, transaction);
        if (!verdict.passed()) {
            return verdict;
        }
        try {
            return ask(() -> "admitting transaction " + id, state -> {
                application.admit(transaction.clone(), verdict.origin(), state);
                return verdict;
            });
        } catch (RefusedException e) {
            return Verdict.refused(id, e.getMessage());
        }
    }

    /** Returns the sequence number that the applied state expects of a sender next, if the application tells. */
    public OptionalLong nextSequence(String sender) {
        try {
            return ask(
                    () -> "finding the next sequence number of " + sender,
                    state -> application.nextSequence(sender, state));
        } catch (RefusedException e) {
            return OptionalLong.empty();
        }
    }

    /** Answers a client's request; throws {@link RefusedException} with a reason for the client if it cannot. */
    public byte[] query(byte[] request) {
        return ask(() -> "answering a query", state -> application.query(request, state));
    }

    /** Lets a state that is built again differ from this one. */
    public void forgetHistory() {
        chain.executed().forgetStateHashes();
    }

    /** Describes the application's oldest call that is under way, if it has taken at least this long. */
    public Optional<String> overdueCall(Duration patience) {
        return calls.overdue(patience);
    }

    private <T> T ask(Supplier<String> what, Function<StateView, T> question) {
        return store.view(state ->
                calls.call(what, () -> Objects.requireNonNull(question.apply(state), "the application returned null")));
    }

    /** Returns this node's checker. Checking a block's transactions before it is final takes that work out of execution. */
    public TransactionChecker checker() {
        return checker;
    }

    public Application application() {
        return application;
    }

    /** Returns the slot of the last applied block. After a power failure it may for a while be above the chain's tip. */
    public long appliedSlot() {
        return store.head().block().slot();
    }

    /** Returns the state hash after the block in a slot, or null if the slot was skipped or is not applied yet. */
    public @Nullable Hash stateHash(long slot) {
        return store.stateHash(slot);
    }

    /** Returns the receipt of a transaction's success, or else of its latest failure, or null if no block held it. */
    public @Nullable Receipt receipt(Hash id) {
        return store.receipt(id);
    }

    /** Visits every key and value of the state as it stands between two blocks, for audits. */
    public void forEachValue(BiConsumer<byte[], byte[]> visitor) {
        store.forEachValue(visitor);
    }

    private static ApplicationException failure(Application application, String what, Throwable cause) {
        String why = cause instanceof RefusedException ? cause.getMessage() : cause.toString();
        return new ApplicationException("application " + application.name() + " " + what + ": " + why, cause);
    }

    /** Closes the state, but not the chain store. */
    @Override
    public void close() {
        store.close();
    }
}
