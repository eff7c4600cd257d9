package dev.afterglow.consensus.node.internal.mempool;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Forwarded frames that wait to be checked. Peers take turns, so a flood delays only its sender. Thread-safe. */
final class PeerInbox {
    private static final long BYTES_PER_PEER = 4 << 20;
    private static final long BYTES_OF_ALL_PEERS = 16 << 20;

    record Received(int peer, byte[] frame) {}

    private final PeerBudget budget;

    /** In the order of their turns. */
    private final Map<Integer, Queue<byte[]>> queues = new LinkedHashMap<>();

    PeerInbox(int validators) {
        this.budget = new PeerBudget(validators, BYTES_PER_PEER, BYTES_OF_ALL_PEERS);
    }

    synchronized boolean offer(int peer, byte[] frame) {
        if (!budget.hasRoom(peer, Entry.costOf(frame))) {
            return false;
        }
        budget.charge(peer, Entry.costOf(frame));
        queues.computeIfAbsent(peer, absent -> new ArrayDeque<>()).add(frame);
        return true;
    }

    synchronized @Nullable Received poll() {
        if (queues.isEmpty()) {
            return null;
        }
        int peer = queues.keySet().iterator().next();
        Queue<byte[]> frames = Objects.requireNonNull(queues.remove(peer));
        byte[] frame = frames.remove();
        if (!frames.isEmpty()) {
            queues.put(peer, frames);
        }
        budget.release(peer, Entry.costOf(frame));
        return new Received(peer, frame);
    }
}
