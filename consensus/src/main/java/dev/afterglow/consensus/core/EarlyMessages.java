package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Bounds;
import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.message.Datagram;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Holds the datagrams of a run that this node has yet to enter. Votes that find no room are sent again once it has, and
 * blocks are repaired, so refusing one costs only time.
 *
 * <p>Invariant: all together take at most {@link Bounds#EARLY_MESSAGE_BYTES}. Half of that is in equal shares, which no
 * peer can take from another.
 */
final class EarlyMessages {
    /** A correct peer is in one run at a time, so only its latest epoch's messages are kept. */
    private static final class Waiting {
        final long epoch;
        final List<Datagram> datagrams = new ArrayList<>();
        long bytes;

        Waiting(long epoch) {
            this.epoch = epoch;
        }
    }

    private static final long HALF = Bounds.EARLY_MESSAGE_BYTES / 2;

    private final Map<Integer, Waiting> byLink = new TreeMap<>();
    private long bytes;

    /** Returns false if the message is not kept. */
    boolean add(int link, int links, long epoch, Datagram datagram) {
        Waiting waiting = byLink.get(link);
        if (waiting == null || waiting.epoch < epoch) {
            forget(link);
            waiting = new Waiting(epoch);
            byLink.put(link, waiting);
        }
        long more = Footprint.ofWaiting(datagram);
        boolean fits = bytes + more <= HALF
                || (waiting.bytes + more <= HALF / Math.max(1, links) && bytes + more <= Bounds.EARLY_MESSAGE_BYTES);
        if (waiting.epoch != epoch || !fits) {
            return false;
        }
        waiting.datagrams.add(datagram);
        waiting.bytes += more;
        bytes += more;
        return true;
    }

    void forget(int link) {
        Waiting gone = byLink.remove(link);
        bytes -= gone == null ? 0 : gone.bytes;
    }

    /** Hands over this epoch's messages with their links, and forgets those of earlier ones. */
    void release(long epoch, BiConsumer<Integer, Datagram> taker) {
        for (Map.Entry<Integer, Waiting> entry : new TreeMap<>(byLink).entrySet()) {
            Waiting waiting = entry.getValue();
            if (waiting.epoch <= epoch) {
                forget(entry.getKey());
            }
            if (waiting.epoch == epoch) {
                waiting.datagrams.forEach(datagram -> taker.accept(entry.getKey(), datagram));
            }
        }
    }

    long bytes() {
        return bytes;
    }
}
