package dev.afterglow.consensus.node.internal.mempool;

import dev.afterglow.ledger.internal.app.ApplicationThread;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Runs one node's mempool work, a step at a time, on threads that all nodes in the JVM share. There are as many of those
 * as cores, so however many nodes are flooded, their consensus threads meet only that much competition.
 */
final class Lane {
    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final ScheduledThreadPoolExecutor THREADS = new ScheduledThreadPoolExecutor(
            Runtime.getRuntime().availableProcessors(), task -> new ApplicationThread(task, "afterglow-mempool"));

    static {
        THREADS.setKeepAliveTime(1, TimeUnit.MINUTES);
        THREADS.allowCoreThreadTimeOut(true);
    }

    private final BooleanSupplier step;
    private final Consumer<Throwable> onFailure;
    private final AtomicInteger wakes = new AtomicInteger();
    private volatile boolean closed;

    /** The step does a little work, or returns false if there is none. */
    Lane(BooleanSupplier step, Consumer<Throwable> onFailure) {
        this.step = step;
        this.onFailure = onFailure;
    }

    void wake() {
        if (wakes.getAndIncrement() == 0) {
            THREADS.execute(this::takeTurn);
        }
    }

    void wakeIn(long nanos) {
        Future<?> unused = THREADS.schedule(this::wake, nanos, TimeUnit.NANOSECONDS);
    }

    private void takeTurn() {
        int answered = wakes.get();
        try {
            if (workLeftAfterTurn() || wakes.addAndGet(-answered) > 0) {
                THREADS.execute(this::takeTurn);
            }
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    private synchronized boolean workLeftAfterTurn() {
        long start = System.nanoTime();
        while (!closed && step.getAsBoolean()) {
            if (System.nanoTime() - start > TURN_NANOS) {
                return true;
            }
        }
        return false;
    }

    /** Waits for the step in progress, then runs {@code last} in place of all further ones. */
    void close(Runnable last) {
        closed = true;
        synchronized (this) {
            last.run();
        }
    }
}
