package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * The calls that wait for a transaction's outcome. A future never forgets what was chained to it, so a client could pile
 * up waits on one pending transaction and leave. Here a wait is gone as soon as it is answered, times out or is cancelled.
 */
final class OutcomeWaiters {
    private final Function<KnownTransaction, JsonNode> toJson;
    private final Map<CompletableFuture<KnownTransaction>, Set<CompletableFuture<JsonNode>>> waiting =
            new ConcurrentHashMap<>();

    OutcomeWaiters(Function<KnownTransaction, JsonNode> toJson) {
        this.toJson = toJson;
    }

    /** Completes {@code result} with the outcome, or with "pending" after so long. */
    @SuppressWarnings("CollectionUndefinedEquality") // A CompletableFuture equals only itself, as is meant here.
    void add(Admission.Accepted accepted, long millis, CompletableFuture<JsonNode> result) {
        CompletableFuture<KnownTransaction> outcome = accepted.outcome();
        Set<CompletableFuture<JsonNode>> fresh = ConcurrentHashMap.newKeySet();
        Set<CompletableFuture<JsonNode>> calls = Objects.requireNonNullElse(waiting.putIfAbsent(outcome, fresh), fresh);
        calls.add(result);
        CompletableFuture<?> unused = result.handle((status, failure) -> calls.remove(result));
        // If it is done, the others may have been answered before this one joined them.
        if (calls == fresh || outcome.isDone()) {
            unused = outcome.thenAccept(status -> {
                waiting.remove(outcome);
                calls.forEach(call -> call.complete(toJson.apply(status)));
            });
        }
        unused = result.completeOnTimeout(
                toJson.apply(KnownTransaction.pending(accepted.id())), millis, TimeUnit.MILLISECONDS);
    }
}
