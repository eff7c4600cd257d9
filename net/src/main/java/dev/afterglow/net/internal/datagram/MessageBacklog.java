package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.PeerMemory.Held;
import dev.afterglow.net.internal.common.TransportDrop;
import java.util.ArrayDeque;

/**
 * The messages that wait for one peer, charged to its account. Reliable ones outlast its connections. A full queue
 * drops its oldest.
 */
public final class MessageBacklog {
    static final int MOST_RELIABLE = 4096;
    static final int MOST_UNRELIABLE = 8192;
    /** Small, since many peers may be away for good. */
    public static final int MOST_WHILE_AWAY = 256;

    final ArrayDeque<Held> reliable = new ArrayDeque<>(4);
    final ArrayDeque<Held> unreliable = new ArrayDeque<>(4);
    /** Whoever takes a message out releases it here. */
    final PeerMemory.Account account;

    private final Counters counters;

    MessageBacklog(Counters counters, PeerMemory.Account account) {
        this.counters = counters;
        this.account = account;
    }

    /** A backlog outside any transport's budget. */
    public MessageBacklog(Counters counters) {
        this(counters, PeerMemory.unlimited(counters));
    }

    public void add(byte[] message, boolean isReliable, boolean connected) {
        ArrayDeque<Held> queue = isReliable ? reliable : unreliable;
        queue.add(account.hold(message));
        if (connected) {
            trim(queue, isReliable ? MOST_RELIABLE : MOST_UNRELIABLE, TransportDrop.QUEUE_FULL);
        } else {
            trimWhileAway();
        }
        account.enforce();
    }

    void trimWhileAway() {
        trim(reliable, MOST_WHILE_AWAY, TransportDrop.NOT_CONNECTED);
        trim(unreliable, 0, TransportDrop.NOT_CONNECTED);
    }

    void clear() {
        trim(reliable, 0, TransportDrop.QUEUE_FULL);
        trim(unreliable, 0, TransportDrop.QUEUE_FULL);
    }

    private void trim(ArrayDeque<Held> queue, int most, TransportDrop reason) {
        while (queue.size() > most) {
            account.release(queue.remove());
            counters.drop(reason);
        }
    }
}
