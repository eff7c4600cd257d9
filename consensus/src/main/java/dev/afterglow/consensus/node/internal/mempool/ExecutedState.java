package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.Verdict;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the mempool asks of execution. The answers may be ahead of the blocks that the mempool has been told of. */
public interface ExecutedState {
    /** Returns the slot of the last executed block. */
    long appliedSlot();

    /** Decides whether a transaction is worth keeping: it has not yet succeeded, and passes its checks. */
    Verdict admit(Hash id, byte[] transaction);

    /** Checks the format and signature of the transaction at this index of a block. */
    Verdict check(Block block, int index);

    /** Returns the sequence number that a sender must use next, if the application demands one. */
    OptionalLong nextSequence(String sender);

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
            public OptionalLong nextSequence(String sender) {
                return executor.nextSequence(sender);
            }

            @Override
            public @Nullable Receipt receipt(Hash id) {
                return executor.receipt(id);
            }
        };
    }
}
