package dev.afterglow.consensus.node.internal.snapshot;

import dev.afterglow.net.internal.common.Links;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;

/** The requests that wait for the server. Links take turns, and peers go before guests. Not thread-safe. */
final class Requests {
    static final int MOST_PER_LINK = 8;
    /** For the peers together, and for the guests together. */
    static final int MOST_IN_ALL = 1024;

    /** A request, and who sent it. */
    record Turn(int link, SnapshotMessage request) {}

    private final Line peers = new Line();
    private final Line guests = new Line();

    /** Returns false if there is no room. */
    boolean add(int link, SnapshotMessage request) {
        return (Links.isPeer(link) ? peers : guests).add(link, request);
    }

    /** There must be one. */
    Turn next() {
        return (peers.size > 0 ? peers : guests).next();
    }

    private static final class Line {
        final Map<Integer, Queue<SnapshotMessage>> byLink = new LinkedHashMap<>();
        int size;

        boolean add(int link, SnapshotMessage request) {
            Queue<SnapshotMessage> own = byLink.get(link);
            if (size >= MOST_IN_ALL || (own != null && own.size() >= MOST_PER_LINK)) {
                return false;
            }
            size++;
            return byLink.computeIfAbsent(link, absent -> new ArrayDeque<>()).add(request);
        }

        Turn next() {
            int link = byLink.keySet().iterator().next();
            Queue<SnapshotMessage> own = Objects.requireNonNull(byLink.remove(link));
            Turn turn = new Turn(link, own.remove());
            size--;
            if (!own.isEmpty()) {
                byLink.put(link, own);
            }
            return turn;
        }
    }
}
