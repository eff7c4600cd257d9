package dev.afterglow.consensus.node.internal.snapshot;

import java.util.HashMap;
import java.util.Map;

/** Admits only answers that were asked for, and no more bytes of them than may wait to be checked. Thread-safe. */
final class Inbox {
    static final int MOST_OWED_PER_LINK = 16;
    static final long MOST_BYTES = 24 << 20;

    private final Map<Integer, Integer> owed = new HashMap<>();
    private final Map<Integer, Long> waitingByLink = new HashMap<>();
    private long waiting;

    synchronized void onAsked(int link) {
        owed.merge(link, 1, (before, one) -> Math.min(before + one, MOST_OWED_PER_LINK));
    }

    synchronized void onLinkDown(int link) {
        owed.remove(link);
    }

    /** If this returns true, {@link #onHandled} must follow. One link cannot take all the room. */
    synchronized boolean admit(int link, int bytes) {
        if (owed.getOrDefault(link, 0) == 0
                || waiting + bytes > MOST_BYTES
                || waitingByLink.getOrDefault(link, 0L) > SnapshotMessage.MOST_BYTES) {
            return false;
        }
        owed.merge(link, -1, Integer::sum);
        waitingByLink.merge(link, (long) bytes, Long::sum);
        waiting += bytes;
        return true;
    }

    synchronized void onHandled(int link, int bytes) {
        waitingByLink.computeIfPresent(link, (same, before) -> before == bytes ? null : before - bytes);
        waiting -= bytes;
    }
}
