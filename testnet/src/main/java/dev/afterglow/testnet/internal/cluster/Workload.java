package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.net.URI;
import java.util.List;

/** What clients do during a run. Its methods are called in this order, on one thread. */
public interface Workload extends AutoCloseable {
    Workload NONE = new Workload() {};

    /** Gets ready while the nodes are held. Returns false if the onlooker asked to stop. */
    default boolean prepare(List<URI> nodes, Onlooker onlooker) throws IOException, InterruptedException {
        return true;
    }

    default void start() {}

    /** Offers no more, and waits for what was accepted. A run that is cut short leaves this out. */
    default void finish(Onlooker onlooker) throws InterruptedException {}

    @Override
    default void close() {}

    default void report(RunResult.Builder result) {}
}
