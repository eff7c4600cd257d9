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
public record KnownTransaction(
        Hash id, Stage stage, @Nullable Receipt receipt, String error) {
    /** Every stage but the first is an end. */
    public enum Stage {
        PENDING,
        FINALIZED,
        FAILED,
        DROPPED
    }

    public static KnownTransaction pending(Hash id) {
        return new KnownTransaction(id, Stage.PENDING, null, "");
    }

    static KnownTransaction of(Hash id, Receipt receipt) {
        return new KnownTransaction(
                id, receipt.succeeded() ? Stage.FINALIZED : Stage.FAILED, receipt, receipt.reason());
    }

    static KnownTransaction dropped(Hash id, String reason) {
        return new KnownTransaction(id, Stage.DROPPED, null, reason);
    }
}
