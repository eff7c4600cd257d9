package dev.afterglow.tools.internal.node;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Threads that each repeat a step until they are told to stop, and the failures of those steps. */
final class Routines {
    interface Step {
        void run() throws Exception;
    }

    private final CountDownLatch stopping = new CountDownLatch(1);
    private final List<Thread> threads = new ArrayList<>();
    private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();

    /** Begins a step once in each period, or as soon as the one before has ended. */
    void repeat(Duration delay, Duration period, Step step) {
        Thread thread = new Thread(() -> {
            for (Duration wait = delay; pause(wait); ) {
                long began = System.nanoTime();
                try {
                    step.run();
                } catch (Exception | AssertionError e) {
                    failures.add(e);
                }
                wait = period.minusNanos(System.nanoTime() - began);
            }
        });
        thread.setDaemon(true);
        threads.add(thread);
        thread.start();
    }

    /** Returns false, perhaps early, once it is time to stop. */
    boolean pause(Duration time) {
        try {
            return !stopping.await(time.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Lets each step end, and returns all failures so far. */
    List<Throwable> stop() throws InterruptedException {
        stopping.countDown();
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        for (Thread thread : threads) {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
            if (thread.isAlive()) failures.add(new AssertionError("stuck at " + List.of(thread.getStackTrace())));
        }
        return List.copyOf(failures);
    }
}
