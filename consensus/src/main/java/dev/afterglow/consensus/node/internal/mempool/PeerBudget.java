package dev.afterglow.consensus.node.internal.mempool;

/**
 * The memory that peers may fill. Each has an equal share that nobody can take from it, and may go beyond that, up to a
 * limit of its own, while there is room in all. The total therefore stays below twice {@code shared}.
 */
final class PeerBudget {
    private final long[] used;
    private final long perPeer;
    private final long shared;
    private long total;

    PeerBudget(int validators, long perPeer, long shared) {
        this.used = new long[validators];
        this.perPeer = perPeer;
        this.shared = shared;
    }

    boolean hasRoom(int peer, long bytes) {
        long wanted = used[peer] + bytes;
        return wanted <= perPeer && (total + bytes <= shared || wanted <= shared / used.length);
    }

    void charge(int peer, long bytes) {
        used[peer] += bytes;
        total += bytes;
    }

    void release(int peer, long bytes) {
        charge(peer, -bytes);
    }
}
