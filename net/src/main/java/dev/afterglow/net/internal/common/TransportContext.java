package dev.afterglow.net.internal.common;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** What the parts of one transport share. */
public record TransportContext(
        TransportConfig config, EventLoop loop, GuardedListener listener, Counters counters, PeerMemory memory) {

    public TransportSeam seam() {
        return config.seam();
    }

    /** Runs a task on the loop: at once if this is the loop, and not at all if the transport has been closed. */
    public void onLoop(Runnable task) {
        if (loop.inEventLoop()) {
            listener.guard(task);
            return;
        }
        later(task);
    }

    /** Runs a task on the loop in a turn of its own, after those that were handed over before it. */
    public void later(Runnable task) {
        try {
            loop.execute(() -> listener.guard(task));
        } catch (RejectedExecutionException closed) {
            // Sending may race with closing, and then means nothing.
        }
    }

    public ScheduledFuture<?> after(long nanos, Runnable task) {
        return loop.schedule(() -> listener.guard(task), nanos, TimeUnit.NANOSECONDS);
    }
}
