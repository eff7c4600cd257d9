package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.http.Caller;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The reads that wait for the one reading thread. Clients take turns, one read each, so that nobody waits behind
 * another's batch. The clients' budget bounds the queue, as every waiting call is paid for.
 */
final class ReadQueue {
    private final Executor reader;

    /** The client whose turn is next comes first. */
    private final Map<Caller, Queue<Runnable>> waiting = new LinkedHashMap<>();

    private boolean draining;

    ReadQueue(Executor reader) {
        this.reader = reader;
    }

    /** Takes a read that throws nothing. The executor refuses only once the node is stopping. */
    void add(Caller client, Runnable read) {
        synchronized (this) {
            waiting.computeIfAbsent(client, absent -> new ArrayDeque<>()).add(read);
            if (draining) return;
            draining = true;
        }
        reader.execute(this::drain);
    }

    synchronized void forget(Caller client) {
        waiting.remove(client);
    }

    private void drain() {
        for (Runnable read = next(); read != null; read = next()) {
            read.run();
        }
    }

    private synchronized @Nullable Runnable next() {
        if (waiting.isEmpty()) {
            draining = false;
            return null;
        }
        Caller client = waiting.keySet().iterator().next();
        Queue<Runnable> reads = Objects.requireNonNull(waiting.remove(client));
        Runnable read = reads.remove();
        if (!reads.isEmpty()) waiting.put(client, reads);
        return read;
    }
}
