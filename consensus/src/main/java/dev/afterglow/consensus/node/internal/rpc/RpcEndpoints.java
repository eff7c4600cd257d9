package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.http.Client;
import dev.afterglow.consensus.node.internal.http.Endpoints;
import dev.afterglow.consensus.node.internal.metrics.Exposition;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;

/** All that a node serves on its HTTP port, beside the dashboard's files. */
public final class RpcEndpoints implements Endpoints {
    private final Backend backend;
    private final Dispatcher dispatcher;
    private final SlotFeed slotFeed = new SlotFeed();

    public RpcEndpoints(Backend backend) {
        this.backend = backend;
        this.dispatcher = new Dispatcher(backend.reader());
        ChainMethods chain = new ChainMethods(backend);
        chain.addTo(dispatcher);
        new StatusMethods(backend).addTo(dispatcher);
        new TransactionMethods(backend, chain).addTo(dispatcher);
        slotFeed.addTo(dispatcher);
        backend.execution().addListener(slotFeed::announce);
    }

    @Override
    public CompletableFuture<byte[]> call(byte[] message, Client client) {
        return dispatcher.handle(message, client);
    }

    @Override
    public CompletableFuture<byte[]> metrics() {
        Exposition exposition = new Exposition(
                backend.metrics(), backend.node(), backend.mempool(), backend.execution(), backend.health());
        try {
            return CompletableFuture.supplyAsync(exposition::text, backend.reader());
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public Optional<String> trouble() {
        return backend.health().trouble(System.nanoTime());
    }

    @Override
    public void onClosed(Client client) {
        slotFeed.remove(client);
    }
}
