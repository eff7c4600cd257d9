package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.mempool.MempoolLimits;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an operator may change without changing the network.
 *
 * @param listen where to listen for peers, on UDP and TCP
 * @param peers where each validator is reached, in order of their numbers; names are resolved at each connection
 * @param verifyThreads how many threads may verify votes; with more than one, all notar votes are verified on arrival
 * @param http the HTTP port, or null for none
 * @param applicationJar where the application that genesis names is, or null if it is on the class path
 * @param minSlot after this long a leader with transactions may end its block early; zero if it never may
 */
public record NodeConfig(
        InetSocketAddress listen,
        List<InetSocketAddress> peers,
        int verifyThreads,
        @Nullable HttpSettings http,
        MempoolLimits mempool,
        @Nullable Path applicationJar,
        Duration minSlot) {
    public NodeConfig {
        peers = List.copyOf(peers);
    }

    /** Makes the settings of a node without an HTTP port. */
    public NodeConfig(InetSocketAddress listen, List<InetSocketAddress> peers, int verifyThreads) {
        this(listen, peers, verifyThreads, null, MempoolLimits.DEFAULT, null, Duration.ZERO);
    }

    public NodeConfig withHttp(@Nullable HttpSettings settings) {
        return new NodeConfig(listen, peers, verifyThreads, settings, mempool, applicationJar, minSlot);
    }

    public NodeConfig withMempool(MempoolLimits limits) {
        return new NodeConfig(listen, peers, verifyThreads, http, limits, applicationJar, minSlot);
    }

    public NodeConfig withApplicationJar(@Nullable Path jar) {
        return new NodeConfig(listen, peers, verifyThreads, http, mempool, jar, minSlot);
    }

    public NodeConfig withMinSlot(Duration time) {
        return new NodeConfig(listen, peers, verifyThreads, http, mempool, applicationJar, time);
    }

    /** On two cores the second is better left to the disk, keys and transactions. */
    public static int defaultVerifyThreads() {
        int cores = Runtime.getRuntime().availableProcessors();
        return cores <= 2 ? 1 : cores;
    }
}
