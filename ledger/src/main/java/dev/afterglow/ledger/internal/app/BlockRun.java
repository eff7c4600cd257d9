package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.app.AppliedBlock.Outcome;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.ledger.internal.tables.Rows;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The application's work on one block. Nothing is stored here. */
final class BlockRun {
    private final Application application;
    private final ApplicationCalls calls;
    private final TransactionChecker checker;
    private final BlockState state;
    private final Rows rows;
    private final Map<Hash, Receipt> spentHere = new HashMap<>();

    /** A version 1 network stops replays by its receipts, and an application with sequence numbers by itself. */
    private final boolean idsAreState;

    BlockRun(Application application, ApplicationCalls calls, TransactionChecker checker, BlockState state, Rows rows) {
        this.application = application;
        this.calls = calls;
        this.checker = checker;
        this.state = state;
        this.rows = rows;
        this.idsAreState = state.spec.rules().hasCheckpoints() && !application.stopsReplays();
    }

    /** Returns the reason to refuse a transaction that these rows show to be spent, or null. */
    static @Nullable String replayReason(Hash id, Rows rows, boolean idsAreState) {
        if (idsAreState && rows.get(StateKeys.ofSpent(id)) == null) {
            return null;
        }
        Receipt earlier = ReceiptLog.find(id, rows);
        if (earlier != null && earlier.spent()) {
            return earlier.replayReason();
        }
        return idsAreState ? "replayed: this transaction has already run" : null;
    }

    List<Outcome> run(Block block) {
        List<Outcome> outcomes = new ArrayList<>();
        for (int index = 0; index < block.transactions().size(); index++) {
            outcomes.add(outcome(block, index));
        }
        finish();
        return Collections.unmodifiableList(outcomes);
    }

    private Outcome outcome(Block block, int index) {
        Hash id = block.transactionId(index);
        // Receipts may be pruned, so past version 1 they never decide what runs, but only which receipt stands.
        boolean leftToApplication = state.spec.rules().hasCheckpoints() && !idsAreState;
        String replay = leftToApplication ? null : replayReason(id);
        if (replay != null) {
            return new Outcome(id, new Receipt(block.slot(), index, false, replay), true);
        }
        Receipt receipt = execute(id, index, block.transactions().get(index));
        if (receipt.spent()) {
            spentHere.put(id, receipt);
            if (idsAreState) {
                state.overlay.put(StateKeys.ofSpent(id), new byte[0]);
                state.keep();
            }
        } else if (leftToApplication) {
            replay = replayReason(id);
        }
        return replay == null ? new Outcome(id, receipt, false) : new Outcome(id, receipt.withReason(replay), true);
    }

    private @Nullable String replayReason(Hash id) {
        Receipt earlier = spentHere.get(id);
        return earlier != null ? earlier.replayReason() : replayReason(id, rows, idsAreState);
    }

    private Receipt execute(Hash id, int index, byte[] transaction) {
        Supplier<String> what = () -> "executing transaction " + id + " of slot " + state.slot();
        state.begin(id);
        Verdict verdict = calls.watch(what, () -> checker.check(id, transaction));
        if (!verdict.passed()) {
            return state.receipt(index, verdict.refusal(), false);
        }
        boolean spent = false;
        try {
            spent = step(what, () -> application.prepare(transaction.clone(), verdict.origin(), state));
            step(what, () -> application.execute(transaction.clone(), verdict.origin(), state));
            return state.receipt(index, null, true);
        } catch (RefusedException e) {
            state.undo();
            return state.receipt(index, e.getMessage(), spent);
        }
    }

    /** Tells whether the step changed the state. */
    private boolean step(Supplier<String> what, Runnable code) {
        calls.call(what, () -> {
            code.run();
            return true;
        });
        return state.keep();
    }

    private void finish() {
        state.begin(null);
        try {
            calls.watch(() -> "finishing the block in slot " + state.slot(), () -> {
                application.finishBlock(state);
                return true;
            });
        } catch (StoreException e) {
            throw e;
        } catch (RuntimeException | AssertionError e) {
            throw ApplicationException.of(application, "cannot finish the block in slot " + state.slot(), e);
        }
        state.keep();
    }
}
