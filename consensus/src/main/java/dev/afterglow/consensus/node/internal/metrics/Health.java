package dev.afterglow.consensus.node.internal.metrics;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Decides whether a node keeps up. Thread-safe. */
public final class Health {
    private static final long LEAST_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Outlasts three skipped windows in a row. */
    private static final int PATIENCE_SLOTS = 25;

    private final NodeView node;
    private final LongSupplier appliedSlot;
    private final Supplier<Optional<String>> stuckCall;
    private final long patienceNanos;
    private volatile OptionalLong committedAt = OptionalLong.empty();
    private volatile boolean stopped;

    public Health(NodeView node, LongSupplier appliedSlot, Supplier<Optional<String>> stuckCall) {
        this.stuckCall = stuckCall;
        this.node = node;
        this.appliedSlot = appliedSlot;
        this.patienceNanos = Math.max(
                LEAST_PATIENCE_NANOS, PATIENCE_SLOTS * node.parameters().slotNanos());
    }

    public void onCommitted(long now) {
        committedAt = OptionalLong.of(now);
    }

    public void onStopped() {
        stopped = true;
    }

    /** Returns what is wrong at this {@link System#nanoTime}, if anything. */
    public Optional<String> trouble(long now) {
        OptionalLong last = committedAt;
        if (stopped) {
            return Optional.of("the node has stopped; its log says why");
        }
        Optional<String> stuck = stuckCall.get();
        if (stuck.isPresent()) {
            return stuck;
        }
        if (last.isEmpty()) {
            return Optional.of("no block has been finalized since the node started");
        }
        if (now - last.getAsLong() > patienceNanos) {
            return Optional.of(
                    "no block has been finalized for " + TimeUnit.NANOSECONDS.toSeconds(now - last.getAsLong()) + " s");
        }
        long behind = node.horizon() - appliedSlot.getAsLong();
        return behind > patienceNanos / node.parameters().slotNanos()
                ? Optional.of("catching up: " + behind + " slots behind")
                : Optional.empty();
    }
}
