package dev.afterglow.net.internal.common;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The one budget, in bytes, for all that a transport holds on its peers' behalf. Event loop only, except where noted.
 *
 * <p>Any peer may use whatever is free. When the budget is overdrawn, the peer that has lately held the most for the
 * longest loses all that it holds. Peers that sit on memory therefore give way to one that needs much for a moment,
 * however many they are and however they divide it. A peer within its equal share of half the budget never gives way.
 *
 * <p>Invariant: {@code used <= capacity} after {@link #enforce}. Strangers hold at most a third and frames between
 * threads a sixth (or one frame), so an overdraft means that some peer is above its share.
 */
public final class PeerMemory {
    /** What a connection may hold before it proves itself: a TLS engine, a record and one handshake message. */
    public static final int HANDSHAKE_BYTES = 128 << 10;

    private static final int ARRAY_OVERHEAD = 48;
    private static final int PLACE_IN_QUEUE = 8;
    /** The past fades over about a minute of ticks. */
    private static final double KEPT_PER_TICK = 1 - 1.0 / 600;

    /** An array that waits for one peer or several. The budget counts it once, and each of those peers in full. */
    public static final class Held {
        private final byte[] bytes;
        private int holders;

        private Held(byte[] bytes) {
            this.bytes = bytes;
        }

        public byte[] bytes() {
            return bytes;
        }

        private long cost() {
            return (long) bytes.length + ARRAY_OVERHEAD;
        }
    }

    /** What one peer holds. It outlasts the peer's connections, so that a new one wipes out no history. */
    public final class Account {
        private final int peer;
        private long held;
        /** What it held at each tick so far, with the older ticks fading. */
        private double history;

        private Account(int peer) {
            this.peer = peer;
        }

        /** Counts an array that is about to be queued. The same one for several peers in a row is a broadcast. */
        public Held hold(byte[] bytes) {
            Held item = latest != null && latest.bytes == bytes ? latest : new Held(bytes);
            latest = item;
            if (item.holders++ == 0) used += item.cost();
            held += item.cost();
            charge(PLACE_IN_QUEUE);
            return item;
        }

        public void release(Held item) {
            refund(PLACE_IN_QUEUE);
            held -= item.cost();
            if (--item.holders > 0) return;
            used -= item.cost();
            if (latest == item) latest = null;
        }

        public void charge(long bytes) {
            held += bytes;
            used += bytes;
        }

        public void refund(long bytes) {
            charge(-bytes);
        }

        /** As {@link PeerMemory#enforce}. This very peer may be the one that gives way. */
        public void enforce() {
            PeerMemory.this.enforce();
        }

        private double burden() {
            return history + (double) held;
        }
    }

    private final long capacity;
    private final Counters counters;
    private final IntConsumer evictor;
    private final Map<Integer, Account> accounts = new TreeMap<>();
    private final AtomicLong betweenThreads = new AtomicLong();
    private @Nullable Held latest;
    private long used;
    private long peak;

    /** {@code evictor} must give back, before it returns, all that the peer's account holds. */
    public PeerMemory(long capacity, Counters counters, IntConsumer evictor) {
        this.capacity = capacity;
        this.counters = counters;
        this.evictor = evictor;

        publish();
    }

    /** An account that is never short of memory, for a link without a transport. */
    public static Account unlimited(Counters counters) {
        return new PeerMemory(Long.MAX_VALUE, counters, peer -> {}).account(0);
    }

    /** Opens the account if the peer has none. */
    public Account account(int peer) {
        return accounts.computeIfAbsent(peer, Account::new);
    }

    /** Closes the account of a peer that has left, and holds nothing. */
    public void close(int peer) {
        Account closed = accounts.remove(peer);
        if (closed != null && closed.held != 0) {
            throw new AssertionError("peer " + peer + " has left, and holds " + closed.held + " bytes");
        }
    }

    /** How many connections may be unauthenticated at once. */
    public int mostHandshakes() {
        return (int) Math.max(1, Math.min(Integer.MAX_VALUE, capacity / 3 / HANDSHAKE_BYTES));
    }

    /** Counts unauthenticated connections that have come, or with a negative number gone. */
    public void addHandshakes(int count) {
        used += (long) count * HANDSHAKE_BYTES;
        enforce();
    }

    /** From any thread: claims room for a frame that is on its way to the loop. If none is, any frame has room. */
    public boolean beginHandOver(int bytes) {
        long before = betweenThreads.getAndAdd(bytes);
        if (before == 0 || before + bytes <= capacity / 6) return true;
        endHandOver(bytes);
        return false;
    }

    public void endHandOver(int bytes) {
        betweenThreads.addAndGet(-bytes);
    }

    /** Evicts peers until the budget holds. Call it after charging, once what was charged can be evicted. */
    public void enforce() {
        while (total() > capacity) {
            Account heaviest = heaviestAboveItsShare();
            if (heaviest == null) break;
            counters.drop(TransportDrop.OVER_BUDGET);
            evictor.accept(heaviest.peer);
            if (heaviest.held != 0) {
                throw new AssertionError(
                        "peer " + heaviest.peer + " was evicted, and holds " + heaviest.held + " bytes");
            }
        }
        peak = Math.max(peak, total());
    }

    public void tick() {
        for (Account account : accounts.values()) account.history = account.burden() * KEPT_PER_TICK;
        publish();
    }

    private @Nullable Account heaviestAboveItsShare() {
        long share = capacity / 2 / Math.max(1, accounts.size());
        Account heaviest = null;
        for (Account account : accounts.values()) {
            if (account.held > share && (heaviest == null || account.burden() > heaviest.burden())) heaviest = account;
        }
        return heaviest;
    }

    private long total() {
        return used + betweenThreads.get();
    }

    private void publish() {
        counters.setMemory(new Counters.MemoryUse(total(), peak, capacity));
    }
}
