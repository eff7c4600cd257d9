package dev.afterglow.consensus.node.internal.mempool;

import java.util.HashMap;
import java.util.Map;

/**
 * The memory that peers may fill. Half of it is in equal shares that nobody can take from their owners. A peer may go
 * beyond its share, up to a limit of its own, while all together use less than the other half.
 */
final class PeerBudget {
    /** By link, for those that use any. */
    private final Map<Integer, Long> used = new HashMap<>();

    private final long perPeer;
    private final long shared;
    private volatile int validators;
    private long total;

    PeerBudget(int validators, long perPeer, long allPeers) {
        this.validators = validators;
        this.perPeer = perPeer;
        this.shared = allPeers / 2;
    }

    /** From any thread. */
    void shareAmong(int count) {
        validators = count;
    }

    /** Members of other sets, and followers, make the shares smaller while they use any. */
    boolean hasRoom(int peer, long bytes) {
        long wanted = used.getOrDefault(peer, 0L) + bytes;
        long share = shared / Math.max(validators, used.size());
        return wanted <= perPeer && (total + bytes <= shared || (wanted <= share && total + bytes <= 2 * shared));
    }

    void charge(int peer, long bytes) {
        used.merge(peer, bytes, (held, more) -> held + more == 0 ? null : held + more);
        total += bytes;
    }

    void release(int peer, long bytes) {
        charge(peer, -bytes);
    }
}
