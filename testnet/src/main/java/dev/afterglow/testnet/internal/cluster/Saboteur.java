package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.testnet.internal.fault.Fault;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Does faults to a cluster without keeping its caller waiting. A node takes a while to stop and longer to start, so
 * that happens in the background, in order for each node. For one thread.
 */
final class Saboteur implements AutoCloseable {
    private final Cluster cluster;
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> new Thread(task, "afterglow-fault"));
    private final Map<Integer, CompletableFuture<Void>> latest = new HashMap<>();
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();

    Saboteur(Cluster cluster) {
        this.cluster = cluster;
    }

    void begin(Fault fault) {
        if (fault instanceof Fault.Kill kill) queue(kill.node(), fault);
        else if (fault instanceof Fault.Restart restart) queue(restart.node(), fault);
        else carryOut(fault);
    }

    /** Returns why a fault could not be carried out, once for each. */
    Optional<String> takeFailure() {
        return Optional.ofNullable(failures.poll());
    }

    /** Waits for what has begun, so that no node starts after the cluster has closed. */
    @Override
    public void close() {
        try {
            latest.values().forEach(CompletableFuture::join);
        } finally {
            threads.shutdown();
        }
    }

    private void queue(int node, Fault fault) {
        CompletableFuture<Void> earlier = latest.getOrDefault(node, CompletableFuture.completedFuture(null));
        latest.put(node, earlier.thenRunAsync(() -> carryOut(fault), threads));
    }

    private void carryOut(Fault fault) {
        try {
            cluster.apply(fault);
        } catch (IOException | RuntimeException e) {
            failures.add("'" + fault + "' failed: " + NodeFailure.describe(e));
        }
    }
}
