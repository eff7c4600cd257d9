package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Hash;
import org.jspecify.annotations.Nullable;

/**
 * What a node knows of a transaction.
 *
 * @param receipt its place in the chain, if it is finalized or failed
 * @param error why it failed or was dropped, else empty
 */
public record TransactionStatus(
        Hash id, Stage stage, @Nullable Receipt receipt, String error) {
    /** Every stage but the first is an end. */
    public enum Stage {
        PENDING,
        FINALIZED,
        FAILED,
        DROPPED
    }

    public static TransactionStatus pending(Hash id) {
        return new TransactionStatus(id, Stage.PENDING, null, "");
    }

    static TransactionStatus of(Hash id, Receipt receipt) {
        return new TransactionStatus(
                id, receipt.succeeded() ? Stage.FINALIZED : Stage.FAILED, receipt, receipt.reason());
    }

    static TransactionStatus dropped(Hash id, String reason) {
        return new TransactionStatus(id, Stage.DROPPED, null, reason);
    }
}
