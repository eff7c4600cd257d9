package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.chain.Hash;
import java.util.concurrent.CompletableFuture;

/** The mempool's answer to a client. */
public sealed interface Admission {
    /** The node answers for the transaction until {@code outcome} completes. */
    record Accepted(Hash id, CompletableFuture<KnownTransaction> outcome) implements Admission {}

    /** Sending it again will not help. */
    record Refused(String reason) implements Admission {}

    /** There is no room at the moment. */
    record Full(String reason) implements Admission {}
}
