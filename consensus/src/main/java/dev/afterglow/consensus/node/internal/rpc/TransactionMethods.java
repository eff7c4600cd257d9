package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.Faucet;
import dev.afterglow.consensus.node.internal.mempool.KnownTransaction;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** The methods that send transactions, and tell what became of them. */
final class TransactionMethods {
    private static final long DEFAULT_WAIT_MILLIS = 30_000;

    /** Less than an idle connection is given. */
    private static final long MAX_WAIT_MILLIS = 50_000;

    private final MempoolService mempool;
    private final Execution execution;
    private final ChainMethods chain;
    private final OutcomeWaiters waiters = new OutcomeWaiters(TransactionMethods::toJson);

    TransactionMethods(Backend backend, ChainMethods chain) {
        this.mempool = backend.mempool();
        this.execution = backend.execution();
        this.chain = chain;
    }

    void addTo(Dispatcher dispatcher, Subscriptions subscriptions) {
        dispatcher.addAsync("sendTransaction", List.of("transaction", "options"), this::send);
        dispatcher.gate("sendTransaction", mempool::isFull, () -> refusal(mempool.refuseUnread()));
        dispatcher.addAsync("requestAirdrop", List.of("address", "amount"), this::airdrop);
        dispatcher.addRead("getTransaction", List.of("id", "options"), this::transaction);
        subscriptions.addTopic(
                dispatcher,
                "transaction",
                List.of("id"),
                call -> outcomeFeed(call.get("id").hash()));
    }

    private Subscriptions.Feed outcomeFeed(Hash id) {
        return results -> {
            KnownTransaction status = mempool.statusOf(id);
            if (status == null || status.stage() == KnownTransaction.Stage.PENDING)
                return Subscriptions.Progress.UP_TO_DATE;
            results.accept(toJson(status));
            return Subscriptions.Progress.ENDED;
        };
    }

    private CompletableFuture<JsonNode> send(Call call) {
        Field options = call.get("options").only("wait", "timeoutMs");
        Field timeout = options.get("timeoutMs");
        long millis = timeout.isPresent() ? timeout.whole(0, MAX_WAIT_MILLIS) : DEFAULT_WAIT_MILLIS;
        boolean wait = options.get("wait").flag();
        CompletableFuture<JsonNode> result = new CompletableFuture<>();
        // Nothing is thrown through a future, which would record a stack trace: under overload most calls are refused.
        CompletableFuture<?> unused = mempool.submit(call.get("transaction").bytes())
                .handle((admission, failure) -> {
                    if (!(admission instanceof Admission.Accepted accepted)) {
                        result.completeExceptionally(failure == null ? refusal(admission) : failure);
                    } else if (wait) {
                        waiters.add(accepted, millis, result);
                    } else {
                        result.complete(TextNode.valueOf(accepted.id().toString()));
                    }
                    return null;
                });
        return result;
    }

    private CompletableFuture<JsonNode> airdrop(Call call) {
        Faucet faucet = mempool.faucet()
                .orElseThrow(() -> new CallException(CallException.UNAVAILABLE, "this network has no faucet"));
        AtomicReference<Admission> latest = new AtomicReference<>(new Admission.Full("the node is busy; try again"));
        return faucet.pay(call.get("address").address(), call.get("amount").amount(1, Faucet.MAX_AMOUNT), latest::set)
                .completeOnTimeout(Optional.empty(), DEFAULT_WAIT_MILLIS, TimeUnit.MILLISECONDS)
                .thenApply(outcome -> toJson(outcome.orElseGet(() -> KnownTransaction.pending(
                        accepted(Objects.requireNonNull(latest.get())).id()))));
    }

    private static Admission.Accepted accepted(Admission admission) {
        if (admission instanceof Admission.Accepted accepted) return accepted;
        throw refusal(admission);
    }

    private static CallException refusal(Admission admission) {
        return admission instanceof Admission.Refused refused
                ? new CallException(CallException.REFUSED, refused.reason())
                : new CallException(CallException.MEMPOOL_FULL, ((Admission.Full) admission).reason());
    }

    private JsonNode transaction(Call call) {
        Field options = call.options("strings");
        KnownTransaction status = mempool.statusOf(call.get("id").hash());
        if (status == null) {
            return NullNode.instance;
        }
        ObjectNode json = toJson(status);
        Receipt receipt = status.receipt();
        Block block = receipt == null ? null : chain.committed(receipt.slot());
        if (receipt != null && block != null) {
            byte[] transaction = block.transactions().get(receipt.index());
            json.put("data", StrictJson.base64(transaction));
            if (execution.runsAccounts()) {
                describeTransfer(transaction, options).ifPresent(transfer -> json.set("transfer", transfer));
            }
        }
        return json;
    }

    private static Optional<JsonNode> describeTransfer(byte[] transaction, Field options) {
        Envelope signed;
        try {
            signed = Envelope.parse(transaction);
        } catch (RefusedException unreadable) {
            return Optional.empty();
        }
        return signed.transfer()
                .map(transfer -> StrictJson.object()
                        .put("from", signed.sender().toString())
                        .put("to", transfer.to().toString())
                        .<ObjectNode>set("amount", StateMethods.toJson(transfer.amount(), options))
                        .<ObjectNode>set("nonce", StateMethods.toJson(transfer.nonce(), options))
                        .put("memo", transfer.memo()));
    }

    private static ObjectNode toJson(KnownTransaction status) {
        ObjectNode json =
                StrictJson.object().put("id", status.id().toString()).put("status", StrictJson.label(status.stage()));
        Receipt receipt = status.receipt();
        if (receipt != null) {
            json.put("slot", receipt.slot())
                    .put("index", receipt.index())
                    .put("result", StrictJson.base64(receipt.result()));
            json.set(
                    "events",
                    StrictJson.streamedList(
                            receipt.events().size(),
                            index -> EventMethods.toJson(receipt.events().get(index))));
        }
        return status.error().isEmpty() ? json : json.put("error", status.error());
    }
}
