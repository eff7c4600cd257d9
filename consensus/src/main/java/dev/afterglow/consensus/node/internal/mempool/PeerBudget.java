package dev.afterglow.consensus.node.internal.mempool;

/**
 * The memory that peers may fill. Half of it is in equal shares that nobody can take from their owners. A peer may go
 * beyond its share, up to a limit of its own, while all together use less than the other half.
 */
final class PeerBudget {
    private final long[] used;
    private final long perPeer;
    private final long shared;
    private long total;

    PeerBudget(int validators, long perPeer, long allPeers) {
        this.used = new long[validators];
        this.perPeer = perPeer;
        this.shared = allPeers / 2;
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
