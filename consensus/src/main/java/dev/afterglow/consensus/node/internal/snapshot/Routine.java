package dev.afterglow.consensus.node.internal.snapshot;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A background thread that runs tasks in order, once or again and again. A task that throws stops the node, unless the node is closing anyway. */
final class Routine {
    private final ScheduledThreadPoolExecutor thread;
    private final Consumer<Throwable> onFailure;
    private volatile boolean stopped;

    Routine(String name, Consumer<Throwable> onFailure) {
        this.onFailure = onFailure;
        thread = new ScheduledThreadPoolExecutor(
                1, new DefaultThreadFactory(name, true), new ThreadPoolExecutor.DiscardPolicy());
    }

    void repeat(Duration pause, Runnable task) {
        var unused = thread.scheduleWithFixedDelay(
                () -> guard(task), pause.toNanos(), pause.toNanos(), TimeUnit.NANOSECONDS);
    }

    void submit(Runnable task) {
        thread.execute(() -> guard(task));
    }

    private void guard(Runnable task) {
        try {
            if (!stopped) {
                task.run();
            }
        } catch (RuntimeException | Error e) {
            if (!stopped) {
                stopped = true;
                onFailure.accept(e);
            }
        }
    }

    /** Lets the running task end, and runs no other. It is not interrupted, which would close a file under it. */
    void stop() {
        stopped = true;
        thread.shutdown();
    }

    void awaitEnd() {
        try {
            thread.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
