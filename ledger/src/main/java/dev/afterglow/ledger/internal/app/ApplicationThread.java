package dev.afterglow.ledger.internal.app;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * The only kind of thread that runs application code. How deep a stack goes depends on its size and on what the JIT has
 * compiled, so with an ordinary one a transaction could succeed on a warm node and overflow on a restarted one.
 */
public final class ApplicationThread extends Thread {
    /** Address space only: pages are taken as the stack grows. */
    private static final long STACK_BYTES = 64L << 20;

    private static final Executor SPARE =
            Executors.newCachedThreadPool(task -> new ApplicationThread(task, "afterglow-application"));

    /** Makes a daemon thread. Code that calls the application often runs on one, to spare each call a handover. */
    public ApplicationThread(Runnable task, String name) {
        super(null, task, name, STACK_BYTES);
        setDaemon(true);
    }

    /** Runs the code here if this is such a thread, and else waits for one. */
    static <T> T call(Supplier<T> code) {
        if (currentThread() instanceof ApplicationThread) {
            return code.get();
        }
        try {
            return CompletableFuture.supplyAsync(code, SPARE).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
        }
    }
}
