package dev.afterglow.consensus.node.internal.http;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The one budget, in bytes, for all that the node holds on behalf of clients. Thread-safe.
 *
 * <p>While there is room, a connection may take what it needs. When there is none, it is made at the cost of
 * connections that keep the node waiting, and then of those that hold more than the asker would, the largest first. So
 * a connection that keeps up can always have an equal share. Shares go by connection, as behind a proxy all clients
 * have one address.
 *
 * <p>Invariant: {@code used} is the sum over the open accounts, and at most {@code budget}.
 */
final class ClientMemory {
    private static final long LEAST_BUDGET = 48L << 20;
    private static final int HEAP_FRACTION = 5;

    /** Whoever has an account. */
    interface Holder {
        /** Tells whether it is slow to finish a request or to read a reply. On any thread. */
        boolean isStalling(long now);

        /** Its account was closed, and it must drop all that it holds. On any thread. */
        void evict();
    }

    private final long budget;
    private final Set<Account> accounts = new LinkedHashSet<>();
    private long used;
    private long refusals;

    ClientMemory(long budget) {
        this.budget = budget;
    }

    static long budgetFor(long heapBytes) {
        return Math.max(LEAST_BUDGET, heapBytes / HEAP_FRACTION);
    }

    synchronized Account open(Holder holder) {
        Account account = new Account(holder);
        accounts.add(account);
        return account;
    }

    synchronized ClientLoad load() {
        return new ClientLoad(used, budget, refusals);
    }

    /** Returns nobody unless their going makes enough room. */
    private List<Account> victimsFor(Account asker, long bytes) {
        long now = System.nanoTime();
        List<Account> stalling = new ArrayList<>();
        List<Account> larger = new ArrayList<>();
        for (Account other : accounts) {
            if (other == asker || other.held == 0) continue;
            if (other.holder.isStalling(now)) {
                stalling.add(other);
            } else if (other.held > asker.held + bytes) {
                larger.add(other);
            }
        }
        List<Account> victims = new ArrayList<>();
        long missing = used + bytes - budget;
        for (List<Account> candidates : List.of(stalling, larger)) {
            candidates.sort(Comparator.comparingLong(account -> -account.held));
            for (Account victim : candidates) {
                victims.add(victim);
                missing -= victim.held;
                if (missing <= 0) return victims;
            }
        }
        return List.of();
    }

    /** What one connection holds. */
    final class Account {
        private final Holder holder;
        private long held;
        private boolean closed;

        private Account(Holder holder) {
            this.holder = holder;
        }

        boolean reserve(long bytes) {
            List<Account> victims = List.of();
            synchronized (ClientMemory.this) {
                if (closed) return false;
                if (used + bytes > budget) {
                    victims = victimsFor(this, bytes);
                    refusals += Math.max(1, victims.size());
                    if (victims.isEmpty()) return false;
                    victims.forEach(Account::close);
                }
                held += bytes;
                used += bytes;
            }
            victims.forEach(victim -> victim.holder.evict());
            return true;
        }

        void release(long bytes) {
            synchronized (ClientMemory.this) {
                if (closed) return;
                held -= bytes;
                used -= bytes;
            }
        }

        /** Gives back everything, and takes no more. */
        void close() {
            synchronized (ClientMemory.this) {
                release(held);
                closed = true;
                accounts.remove(this);
            }
        }
    }
}
