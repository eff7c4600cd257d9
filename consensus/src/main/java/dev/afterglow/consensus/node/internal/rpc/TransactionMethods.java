package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.consensus.node.internal.mempool.Faucet;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.mempool.TransactionStatus;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.accounts.Envelope;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.Block;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** The methods that reach the application. */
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

    void addTo(Dispatcher dispatcher) {
        dispatcher.addAsync("sendTransaction", List.of("transaction", "options"), this::send);
        dispatcher.gate("sendTransaction", mempool::isFull, () -> refusal(mempool.refuseUnread()));
        dispatcher.addAsync("requestAirdrop", List.of("address", "amount"), this::airdrop);
        dispatcher.addRead("getTransaction", List.of("id"), this::transaction);
        dispatcher.addRead(
                "query",
                List.of("request"),
                call -> TextNode.valueOf(StrictJson.base64(
                        execution.executor().query(call.get("request").bytes()))));
        dispatcher.addRead(
                "getBalance",
                List.of("address"),
                call -> askAccounts(
                        () -> AccountQueries.balance(call.get("address").address())));
        dispatcher.addRead(
                "getNonce",
                List.of("address"),
                call -> askAccounts(
                        () -> AccountQueries.nonce(call.get("address").address())));
        dispatcher.addRead("getSupply", List.of(), call -> askAccounts(AccountQueries::supply));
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
        return faucet.pay(call.get("address").address(), call.get("amount").whole(1, Faucet.MAX_AMOUNT), latest::set)
                .completeOnTimeout(Optional.empty(), DEFAULT_WAIT_MILLIS, TimeUnit.MILLISECONDS)
                .thenApply(outcome -> toJson(outcome.orElseGet(() -> TransactionStatus.pending(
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
        TransactionStatus status = mempool.statusOf(call.get("id").hash());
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
                describeTransfer(transaction).ifPresent(transfer -> json.set("transfer", transfer));
            }
        }
        return json;
    }

    private static Optional<JsonNode> describeTransfer(byte[] transaction) {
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
                        .put("amount", transfer.amount())
                        .put("nonce", transfer.nonce())
                        .put("memo", transfer.memo()));
    }

    private JsonNode askAccounts(Supplier<byte[]> query) {
        if (!execution.runsAccounts()) {
            throw new CallException(
                    CallException.UNAVAILABLE,
                    "this network runs the application "
                            + execution.executor().application().name() + ", not accounts; use query");
        }
        return LongNode.valueOf(AccountQueries.number(execution.executor().query(query.get())));
    }

    private static ObjectNode toJson(TransactionStatus status) {
        ObjectNode json =
                StrictJson.object().put("id", status.id().toString()).put("status", StrictJson.label(status.stage()));
        Receipt receipt = status.receipt();
        if (receipt != null) {
            json.put("slot", receipt.slot()).put("index", receipt.index());
        }
        return status.error().isEmpty() ? json : json.put("error", status.error());
    }
}
