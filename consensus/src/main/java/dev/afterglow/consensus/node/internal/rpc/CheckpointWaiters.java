package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The calls that wait for a proven checkpoint. A wait is gone as soon as its call is answered, times out or is cancelled. */
final class CheckpointWaiters {
    private final Checkpoints checkpoints;

    /** What each call does next, and the slot that must be covered first. */
    private final Map<Runnable, Long> waiting = new ConcurrentHashMap<>();

    CheckpointWaiters(Checkpoints checkpoints) {
        this.checkpoints = checkpoints;
        checkpoints.whenConfirming(() -> waiting.keySet().forEach(this::release));
    }

    /** Runs {@code next}, on any thread, once a checkpoint at or after a slot is proven, unless the call is over first. */
    void add(long slot, CompletableFuture<?> call, Runnable next) {
        waiting.put(next, slot);
        CompletableFuture<?> unused = call.handle((result, failure) -> waiting.remove(next) != null);
        release(next);
    }

    private void release(Runnable next) {
        Long slot = waiting.get(next);
        if (slot != null && slot <= checkpoints.confirmedSlot() && waiting.remove(next) != null) {
            next.run();
        }
    }
}
