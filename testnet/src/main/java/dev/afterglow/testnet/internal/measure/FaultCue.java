package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.fault.TimedFault;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Says when each fault of a run is due, and tells the recorder. For one thread. */
public final class FaultCue {
    private final Deque<TimedFault> waiting;
    private final Recorder recorder;
    private OptionalLong start = OptionalLong.empty();

    public FaultCue(FaultScript script, Recorder recorder) {
        this.waiting = new ArrayDeque<>(script.faults());
        this.recorder = recorder;
    }

    /** Returns how long until the next fault is due: the largest long if none is left, or counting has not begun. */
    public long nanosUntilNext(long now) {
        if (waiting.isEmpty()) return Long.MAX_VALUE;
        if (start.isEmpty()) start = recorder.startNanos();
        return start.isEmpty() ? Long.MAX_VALUE : waiting.element().at().toNanos() - (now - start.getAsLong());
    }

    /** Returns a fault that the caller must carry out now, if one is due. */
    public @Nullable Fault takeDue(long now) {
        if (nanosUntilNext(now) > 0) return null;
        Fault fault = waiting.remove().fault();
        recorder.fault(fault, now);
        return fault;
    }

    /** Tells whether a fault is yet to come, so that a network that stands still may move again. */
    public boolean isPending() {
        return !waiting.isEmpty() && start.isPresent();
    }

    /** Warns of the faults that the run did not last for. */
    public void report(RunResult.Builder result) {
        if (waiting.isEmpty()) return;
        result.warning("the run ended before the fault '" + waiting.element() + "'"
                + (waiting.size() > 1 ? " and " + (waiting.size() - 1) + " more" : "") + "; count more slots");
    }
}
