package dev.afterglow.consensus.node.internal.driver;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One background thread that runs tasks in order. It starts on demand, and a task that throws stops the node. */
final class Worker implements AutoCloseable {
    private static final int IDLE_SECONDS = 30;
    private static final int CLOSE_SECONDS = 30;

    interface Task {
        void run() throws InterruptedException;
    }

    private final ThreadPoolExecutor thread;
    private final Consumer<Throwable> onFailure;
    private volatile boolean failed;

    Worker(String name, Consumer<Throwable> onFailure) {
        this.onFailure = onFailure;
        this.thread = new ThreadPoolExecutor(
                1,
                1,
                IDLE_SECONDS,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                new DefaultThreadFactory(name, true),
                new ThreadPoolExecutor.DiscardPolicy());
        thread.allowCoreThreadTimeOut(true);
    }

    void submit(Task task) {
        thread.execute(() -> {
            try {
                // After a failed write, a later sync must not vouch for it.
                if (!failed) {
                    task.run();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (RuntimeException | Error e) {
                failed = true;
                onFailure.accept(e);
            }
        });
    }

    /** Gives up the waiting tasks, and interrupts the running one. */
    void abandon() {
        thread.shutdownNow();
    }

    /** Waits for the tasks that were submitted. */
    @Override
    public void close() {
        thread.shutdown();
        try {
            thread.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
