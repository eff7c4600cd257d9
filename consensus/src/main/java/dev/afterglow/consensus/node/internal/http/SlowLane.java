package dev.afterglow.consensus.node.internal.http;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Where large messages wait to be parsed. One is taken between two looks at the sockets, so that a short request waits
 * for one of them and not for dozens. For the server's thread.
 */
final class SlowLane {
    static final int LARGE_BYTES = 64 << 10;

    private final ScheduledExecutorService loop;
    private final Queue<Runnable> steps = new ArrayDeque<>();
    private boolean scheduled;

    SlowLane(ScheduledExecutorService loop) {
        this.loop = loop;
    }

    /** Takes a connection's next step. A connection has one here at a time, so they take turns. */
    void add(Runnable step) {
        steps.add(step);
        schedule();
    }

    private void schedule() {
        if (scheduled || steps.isEmpty()) return;
        scheduled = true;
        // Not execute: Netty would run such tasks one after another, without looking at the sockets between.
        Future<?> unused = loop.schedule(this::runNext, 0, TimeUnit.NANOSECONDS);
    }

    private void runNext() {
        scheduled = false;
        Runnable step = steps.remove();
        schedule();
        step.run();
    }
}
