package dev.afterglow.consensus.node.internal.follow;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What waits for the following thread, in order of arrival. Of each kind, only a link's latest is kept, so nobody can
 * fill it by repeating themselves. Thread-safe.
 */
final class Inbox {
    private record Key(int link, int kind) {}

    private final Map<Key, Runnable> waiting = new LinkedHashMap<>();

    synchronized void put(int link, int kind, Runnable task) {
        Key key = new Key(link, kind);
        waiting.remove(key);
        waiting.put(key, task);
    }

    synchronized List<Runnable> takeAll() {
        List<Runnable> all = List.copyOf(waiting.values());
        waiting.clear();
        return all;
    }
}
