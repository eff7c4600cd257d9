package dev.afterglow.testnet;

import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.fault.TimedFault;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Carries out a testnet's faults when they fall due, on a thread of its own. */
final class Timeline {
    interface Action {
        void carryOut(Fault fault) throws IOException;
    }

    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Thread thread;
    private volatile @Nullable Exception failure;

    Timeline(FaultScript script, Action action) {
        thread = new Thread(() -> play(script, action), "afterglow-faults");
        thread.setDaemon(true);
    }

    /** The faults' times run from here. */
    void start() {
        thread.start();
    }

    /** Begins no further fault. */
    void stop() {
        stopped.countDown();
    }

    void awaitEnd() throws InterruptedException {
        thread.join();
    }

    void requireNoFailure() {
        if (failure != null) throw new IllegalStateException("a fault could not be carried out", failure);
    }

    private void play(FaultScript script, Action action) {
        long start = System.nanoTime();
        try {
            for (TimedFault next : script.faults()) {
                if (stopped.await(next.at().toNanos() - (System.nanoTime() - start), TimeUnit.NANOSECONDS)) return;
                action.carryOut(next.fault());
            }
        } catch (IOException | InterruptedException | RuntimeException e) {
            failure = e;
        }
    }
}
