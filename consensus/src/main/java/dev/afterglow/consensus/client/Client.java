package dev.afterglow.consensus.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.Address;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Asks one node, and believes its answers. Calls block, and any thread may make them. There is nothing to close.
 *
 * <p>A call throws {@link RpcException} if the node answers with an error, and another {@link IOException} if there is no
 * answer or it makes no sense.
 */
public final class Client {
    private final RpcClient rpc;

    private Client(RpcClient rpc) {
        this.rpc = rpc;
    }

    /**
     * Makes a client of the node at an address such as {@code http://127.0.0.1:7401}. It connects when first used.
     *
     * @throws IllegalArgumentException if the text is no such address
     */
    public static Client of(String address) {
        try {
            return new Client(RpcClient.of(address));
        } catch (InputException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** As {@link #of(String)}. */
    public static Client of(URI address) {
        return of(address.toString());
    }

    /** Returns the node's address. */
    public URI address() {
        return rpc.address();
    }

    /** Returns which network the node is in, and how far it has got. */
    public NodeStatus status() throws IOException {
        return ask(Results::nodeStatus, "getStatus");
    }

    /** Returns the present epoch and its validators. */
    public Epoch epoch() throws IOException {
        return ask(Results::epoch, "getEpoch");
    }

    /** Returns the final block in a slot, or nothing if the slot was skipped or is not final yet. */
    public Optional<FinalBlock> block(long slot) throws IOException {
        return ask(Results.optional(Results::block), "getBlock", slot);
    }

    /** Returns what the node knows of the transaction with this id, if anything. */
    public Optional<TransactionStatus> transaction(String id) throws IOException {
        return ask(Results.optional(Results::transaction), "getTransaction", id);
    }

    /** Returns the application's answer to a request. */
    public byte[] query(byte[] request) throws IOException {
        return ask(Field::bytes, "query", request);
    }

    /** As {@link #query}, together with the slot that the answer reflects. */
    public Answer queryWithSlot(byte[] request) throws IOException {
        return ask(Results::answer, "query", request, Map.of("withSlot", true));
    }

    /** Returns an account's balance. Like the next four calls, this needs an application on the accounts kit. */
    public long balance(Address account) throws IOException {
        return ask(Results::amount, "getBalance", account.toString());
    }

    /** Returns the nonce that follows an account's executed transactions. */
    public long nonce(Address account) throws IOException {
        return ask(Results::amount, "getNonce", account.toString());
    }

    /** Returns the nonce that also follows the account's transactions in the node's mempool. */
    public long pendingNonce(Address account) throws IOException {
        try {
            return ask(Results::amount, "getNonce", account.toString(), Map.of("pending", true));
        } catch (RpcException e) {
            // A node of the first release knows no options here.
            if (e.code() == RpcException.WRONG_PARAMETERS) return nonce(account);
            throw e;
        }
    }

    /** Returns what each transaction costs its sender. */
    public long fee() throws IOException {
        return ask(Results::amount, "getFee");
    }

    /** Takes funds from a testnet's faucet, and waits up to 30 seconds for the outcome. */
    public TransactionStatus airdrop(Address to, long amount) throws IOException {
        long start = System.nanoTime();
        return ask(Results::transaction, "requestAirdrop", to.toString(), amount)
                .waitedSince(start);
    }

    /** Hands a transaction to the node's mempool, and returns its id without waiting for a block. */
    public String submit(byte[] transaction) throws IOException {
        return ask(Field::hash, "sendTransaction", transaction).toString();
    }

    /**
     * Sends a transaction and waits for its outcome. It tries again while the mempool is full.
     *
     * @return the status, which is still pending if the time ran out
     */
    public TransactionStatus send(byte[] transaction, Duration timeout) throws IOException, InterruptedException {
        Delivery delivery = new Delivery(this, transaction, new Deadline(timeout));
        delivery.submit();
        return delivery.await();
    }

    /** Returns the oldest events that match, at most {@code limit} of them, from 1 to 1,000. */
    public EventPage events(EventFilter filter, int limit) throws IOException {
        return page(filter, limit, false);
    }

    /** As {@link #events}, with the newest first. */
    public EventPage latestEvents(EventFilter filter, int limit) throws IOException {
        return page(filter, limit, true);
    }

    /** Follows the events that match, from the place that the filter names, or else from the next block on. */
    public Subscription<FinalEvent> subscribe(EventFilter filter) throws IOException {
        NodeStatus status = status();
        EventFilter first = filter.hasStart() ? filter : filter.fromSlot(status.appliedSlot() + 1);
        return new Subscription<>(
                this,
                status.network(),
                new Subscription.Topic<>(
                        "eventSubscribe",
                        first.toJson(),
                        Results::event,
                        last -> first.after(last.cursor()).toJson()));
    }

    /** Follows the executed blocks from a slot on, and gives the slot of each. */
    public Subscription<Long> subscribeToSlots(long fromSlot) throws IOException {
        return new Subscription<>(
                this,
                status().network(),
                new Subscription.Topic<>(
                        "slotSubscribe",
                        Map.of("fromSlot", fromSlot),
                        block -> block.get("slot").slot(),
                        last -> Map.of("fromSlot", last + 1)));
    }

    /**
     * Calls any method, and returns its result as JSON text.
     *
     * @param params strings, numbers, booleans, lists, maps, or byte arrays, which travel as base64
     */
    public String call(String method, Object... params) throws IOException {
        return rpc.call(method, params).toString();
    }

    RpcClient rpc() {
        return rpc;
    }

    <T> T ask(Function<Field, T> format, String method, Object... params) throws IOException {
        return read(format, method, rpc.call(method, params));
    }

    <T> T read(Function<Field, T> format, String method, JsonNode result) throws IOException {
        try {
            return format.apply(new Field("result", result));
        } catch (Field.WrongException e) {
            throw new IOException(address() + " gave a senseless answer to " + method + ": " + e.getMessage(), e);
        }
    }

    private EventPage page(EventFilter filter, int limit, boolean descending) throws IOException {
        Map<String, Object> request = filter.toJson();
        request.put("limit", limit);
        request.put("descending", descending);
        return ask(Results::page, "getEvents", request);
    }
}
