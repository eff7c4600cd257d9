package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.common.Futures;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Takes followers' transactions into the mempool, which from then on answers for them as for a client's. What is pending
 * for all followers together is bounded, so they cannot crowd out this node's own clients. A follower sends again what
 * was dropped. Thread-safe.
 */
final class Intake {
    static final long BYTES_PER_LINK = 4 << 20;
    static final long BYTES_OF_ALL = 8 << 20;

    /** Bounds their count too, to half of what a mempool holds by default. */
    private static final int LEAST_COST = 8 << 10;

    private final Function<byte[], CompletableFuture<Admission>> mempool;
    private final Map<Integer, Long> pendingByLink = new HashMap<>();
    private final Set<Hash> pending = new HashSet<>();
    private long pendingBytes;

    Intake(Function<byte[], CompletableFuture<Admission>> mempool) {
        this.mempool = mempool;
    }

    /** Returns how many found no room. Those behind the first such one are dropped too, as they may build on it. */
    int offer(int link, List<byte[]> transactions) {
        for (int i = 0; i < transactions.size(); i++) {
            if (!offer(link, transactions.get(i))) {
                return transactions.size() - i;
            }
        }
        return 0;
    }

    private boolean offer(int link, byte[] transaction) {
        Hash id = Block.idOf(transaction);
        long cost = Math.max(LEAST_COST, transaction.length);
        synchronized (this) {
            if (pending.contains(id)) {
                return true;
            }
            if (!hasRoom(link, cost)) {
                return false;
            }
            pending.add(id);
            charge(link, cost);
        }
        Futures.ignore(mempool.apply(transaction)
                .thenCompose(admission -> admission instanceof Admission.Accepted accepted
                        ? accepted.outcome()
                        : CompletableFuture.completedFuture(null))
                .whenComplete((outcome, failure) -> release(link, id, cost)));
        return true;
    }

    /** A link may hold no more than it leaves free, so a few that flood leave room for the others. */
    private boolean hasRoom(int link, long cost) {
        return pendingByLink.getOrDefault(link, 0L) + cost <= Math.min(BYTES_PER_LINK, BYTES_OF_ALL - pendingBytes);
    }

    private synchronized void release(int link, Hash id, long cost) {
        pending.remove(id);
        charge(link, -cost);
    }

    private void charge(int link, long bytes) {
        pendingBytes += bytes;
        pendingByLink.merge(link, bytes, (held, more) -> held + more == 0 ? null : held + more);
    }
}
