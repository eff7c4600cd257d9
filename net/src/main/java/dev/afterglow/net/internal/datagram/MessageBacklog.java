package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.TransportDrop;
import java.util.ArrayDeque;

/** The messages that wait for one peer. Reliable ones outlast its connections. A full queue drops its oldest. */
public final class MessageBacklog {
    static final int MOST_RELIABLE = 4096;
    static final int MOST_UNRELIABLE = 8192;
    /** Small, since many peers may be away for good. */
    public static final int MOST_WHILE_AWAY = 256;

    final ArrayDeque<byte[]> reliable = new ArrayDeque<>(4);
    final ArrayDeque<byte[]> unreliable = new ArrayDeque<>(4);
    private final Counters counters;

    public MessageBacklog(Counters counters) {
        this.counters = counters;
    }

    public void add(byte[] message, boolean isReliable, boolean connected) {
        ArrayDeque<byte[]> queue = isReliable ? reliable : unreliable;
        queue.add(message);
        if (connected) {
            trim(queue, isReliable ? MOST_RELIABLE : MOST_UNRELIABLE, TransportDrop.QUEUE_FULL);
        } else {
            trimWhileAway();
        }
    }

    void trimWhileAway() {
        trim(reliable, MOST_WHILE_AWAY, TransportDrop.NOT_CONNECTED);
        trim(unreliable, 0, TransportDrop.NOT_CONNECTED);
    }

    private void trim(ArrayDeque<byte[]> queue, int most, TransportDrop reason) {
        while (queue.size() > most) {
            queue.remove();
            counters.drop(reason);
        }
    }
}
