package dev.afterglow.testnet.internal.latency;

import dev.afterglow.testnet.internal.cost.Packing;
import java.time.Duration;
import java.util.Arrays;

/**
 * Estimates the bytes of acknowledgements, from the links to a sample of the senders. As in the transport, one rides on
 * the next datagram to that peer, or leaves alone once it has been held for too long.
 */
final class Acknowledgements {
    private static final long HOLD = Duration.ofMillis(56).toNanos();
    private static final int MOST_SAMPLED = 64;

    /** By sender: its place in the sample, or -1. */
    private final int[] sampleOf;

    /** By place in the sample, then by the node that acknowledges. */
    private final long[][] dueAt;

    private final long[] bytes;
    private final int peers;

    Acknowledgements(int nodes, int[] running) {
        peers = running.length - 1;
        bytes = new long[nodes];
        sampleOf = new int[nodes];
        Arrays.fill(sampleOf, -1);
        dueAt = new long[Math.min(MOST_SAMPLED, running.length)][nodes];
        for (int place = 0; place < dueAt.length; place++) {
            sampleOf[running[place * running.length / dueAt.length]] = place;
            Arrays.fill(dueAt[place], ModelledNetwork.NEVER);
        }
    }

    void onReceived(int node, int sender, long now) {
        if (sampleOf[sender] >= 0) {
            long[] link = dueAt[sampleOf[sender]];
            if (link[node] < now) {
                send(link, node, now);
            }
            link[node] = Math.min(link[node], now + HOLD);
        }
    }

    void onBroadcast(int node, long now) {
        for (long[] link : dueAt) {
            if (link[node] != ModelledNetwork.NEVER) {
                send(link, node, now);
            }
        }
    }

    /** Returns a node's bytes to all its peers, those still held included. */
    double finish(int node) {
        onBroadcast(node, ModelledNetwork.NEVER);
        int sampledPeers = dueAt.length - (sampleOf[node] >= 0 ? 1 : 0);
        return (double) bytes[node] * peers / Math.max(1, sampledPeers);
    }

    private void send(long[] link, int node, long now) {
        bytes[node] += Packing.ACKNOWLEDGEMENT_BYTES + (link[node] < now ? Packing.ENVELOPE_BYTES : 0);
        link[node] = ModelledNetwork.NEVER;
    }
}
