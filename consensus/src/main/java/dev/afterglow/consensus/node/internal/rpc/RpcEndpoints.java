package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.http.ClientLoad;
import dev.afterglow.consensus.node.internal.http.Endpoints;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.metrics.Exposition;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;

/** All that a node serves on its HTTP port, beside the dashboard's files. */
public final class RpcEndpoints implements Endpoints {
    private static final byte[] DESCRIPTION = loadDescription();

    private final Backend backend;
    private final ReadQueue reads;
    private final Dispatcher dispatcher;
    private final Subscriptions subscriptions;

    public RpcEndpoints(Backend backend) {
        this.backend = backend;
        this.reads = new ReadQueue(backend.reader());
        this.dispatcher = new Dispatcher(reads);
        this.subscriptions = new Subscriptions(reads);
        Leaders leaders = new Leaders(backend);
        ChainMethods chain = new ChainMethods(backend, leaders);
        chain.addTo(dispatcher);
        new VoteProofMethods(backend).addTo(dispatcher);
        new ProofMethods(backend, reads).addTo(dispatcher);
        new StatusMethods(backend, leaders).addTo(dispatcher);
        new TimelineMethods(backend, leaders).addTo(dispatcher);
        new TransactionMethods(backend, chain).addTo(dispatcher, subscriptions);
        new StateMethods(backend).addTo(dispatcher);
        new EventMethods(backend).addTo(dispatcher, subscriptions);
        subscriptions.addTopic(dispatcher, "slot", List.of("options"), call -> new SlotFeed(backend, call));
        dispatcher.addRead("rpc.discover", List.of(), call -> parsedDescription());
        backend.execution().addListener(applied -> subscriptions.wake());
    }

    @Override
    public CompletableFuture<Body> call(byte[] message, Caller client) {
        return dispatcher.handle(message, client);
    }

    @Override
    public CompletableFuture<byte[]> metrics(Caller client, ClientLoad load) {
        Exposition exposition = new Exposition(
                backend.metrics(),
                backend.node(),
                backend.mempool(),
                backend.execution(),
                backend.checkpoints(),
                backend.health());
        try {
            return CompletableFuture.supplyAsync(
                    () -> exposition.text(describe(load)), read -> reads.add(client, read));
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public byte[] description() {
        return DESCRIPTION;
    }

    @Override
    public Optional<String> trouble() {
        return backend.health().trouble(System.nanoTime());
    }

    @Override
    public Optional<String> notVoting() {
        return backend.health().notVoting(System.nanoTime());
    }

    @Override
    public List<String> notices() {
        return backend.health().notices(System.nanoTime());
    }

    @Override
    public void onClosed(Caller client) {
        subscriptions.forget(client);
        reads.forget(client);
    }

    private static JsonNode parsedDescription() {
        try {
            return StrictJson.read(DESCRIPTION);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] loadDescription() {
        try (InputStream in = Objects.requireNonNull(RpcEndpoints.class.getResourceAsStream("openrpc.json"))) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<MetricFamilySamples> describe(ClientLoad load) {
        return List.of(
                new GaugeMetricFamily(
                        "afterglow_client_memory_bytes", "Memory held for clients.", (double) load.usedBytes()),
                new GaugeMetricFamily(
                        "afterglow_client_memory_budget_bytes", "The most that is held for clients.", (double)
                                load.budgetBytes()),
                new CounterMetricFamily(
                        "afterglow_client_memory_refusals_total",
                        "Times that memory was refused to a client, or taken from it.",
                        (double) load.refusals()));
    }
}
