package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the mempool asks of execution. The answers may be ahead of the blocks that the mempool has been told of. */
public interface ExecutedState {
    /** The sequence number that a sender must use after the block in this slot, if the application demands one. */
    record Turn(OptionalLong next, long slot) {}

    /** Returns the slot of the last executed block. */
    long appliedSlot();

    /** Decides whether a transaction is worth keeping: it has not yet succeeded, and passes its checks. */
    Verdict admit(Hash id, byte[] transaction);

    /** Checks the format and signature of the transaction at this index of a block. */
    Verdict check(Block block, int index);

    /**
     * Reads the number and the slot from one state. With an old number and a new slot, a leader would take a transaction
     * of the block between them for one that is still due, and repeat it.
     */
    Turn turnOf(String sender);

    /** Returns the receipt of a transaction's success, or else of its latest failure, if there is one. */
    @Nullable
    Receipt receipt(Hash id);

    static ExecutedState of(BlockExecutor executor) {
        return new ExecutedState() {
            @Override
            public long appliedSlot() {
                return executor.appliedSlot();
            }

            @Override
            public Verdict admit(Hash id, byte[] transaction) {
                return executor.admit(id, transaction);
            }

            @Override
            public Verdict check(Block block, int index) {
                return executor.checker().check(block, index);
            }

            @Override
            public Turn turnOf(String sender) {
                try {
                    return executor.ask(
                            () -> "finding the next sequence number of " + sender,
                            state -> new Turn(executor.application().nextSequence(sender, state), state.slot()));
                } catch (RefusedException e) {
                    return new Turn(OptionalLong.empty(), executor.appliedSlot());
                }
            }

            @Override
            public @Nullable Receipt receipt(Hash id) {
                return executor.receipt(id);
            }
        };
    }
}
