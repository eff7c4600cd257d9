package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.fault.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Sums up faults and the moments of finalization into a {@link Timeline}. */
final class TimelineGatherer {
    private static final long NEVER = Long.MAX_VALUE;
    private static final int STALL_SLOTS = 3;

    /** A fault that was carried out, and what has been finalized since. */
    private static final class Aftermath {
        final Fault fault;
        final long nanos;

        /** Blocks above this slot are new. */
        final long highestFinalized;

        final BitSet awaited;
        long firstNanos = NEVER;
        long lastNanos = Long.MIN_VALUE;

        Aftermath(Fault fault, long nanos, long highestFinalized, BitSet awaited) {
            this.fault = fault;
            this.nanos = nanos;
            this.highestFinalized = highestFinalized;
            this.awaited = awaited;
        }

        void newBlock(int node, long at) {
            firstNanos = Math.min(firstNanos, at);
            if (awaited.get(node)) lastNanos = Math.max(lastNanos, at);
            awaited.clear(node);
        }
    }

    private final long lastSlot;
    private final long leastStallNanos;
    private final List<Aftermath> faults = new ArrayList<>();
    private @Nullable Gaps gaps;
    private long start;
    private long end = NEVER;
    private long latest;
    private long highestFinalized;

    TimelineGatherer(long lastSlot, Duration slotTime) {
        this.lastSlot = lastSlot;
        leastStallNanos = STALL_SLOTS * slotTime.toNanos();
    }

    /** Only the first call counts. */
    void startAt(long nanos) {
        if (gaps != null) return;
        gaps = new Gaps(nanos);
        start = nanos;
        latest = nanos;
    }

    OptionalLong start() {
        return gaps == null ? OptionalLong.empty() : OptionalLong.of(start);
    }

    double secondsOf(long nanos) {
        return (nanos - start) / 1e9;
    }

    /** Takes a fault, with the correct nodes that run after it. */
    void fault(Fault fault, long nanos, BitSet running) {
        faults.add(new Aftermath(fault, nanos, highestFinalized, running));
    }

    void finalized(int node, long slot, long nanos) {
        highestFinalized = Math.max(highestFinalized, slot);
        if (slot >= lastSlot) end = Math.min(end, nanos);
        Aftermath last = lastFaultBy(nanos);
        if (last != null && last.fault.isRepair()) {
            // A node that catches up on what was final before the repair has not ended the stall.
            if (slot <= last.highestFinalized) return;
            last.newBlock(node, nanos);
        }
        moment(nanos);
    }

    /** Ends a stall that is still going on. */
    void endAt(long nanos) {
        if (end == NEVER) moment(nanos);
    }

    Timeline timeline() {
        List<Gaps.Gap> all = gaps == null ? List.of() : gaps.before(end);
        return new Timeline(
                gaps == null ? Double.NaN : secondsOf(Math.min(end, latest)),
                faults.stream().map(this::markOf).toList(),
                all.stream()
                        .filter(gap -> gap.nanos() > leastStallNanos)
                        .map(gap -> new Timeline.Stall(secondsOf(gap.from()), secondsOf(gap.to())))
                        .toList(),
                all.stream().mapToDouble(gap -> gap.nanos() / 1e6).max().orElse(Double.NaN));
    }

    private void moment(long nanos) {
        if (gaps == null) return;
        gaps.add(nanos);
        latest = Math.max(latest, nanos);
    }

    private @Nullable Aftermath lastFaultBy(long nanos) {
        for (int i = faults.size() - 1; i >= 0; i--) {
            if (faults.get(i).nanos <= nanos) return faults.get(i);
        }
        return null;
    }

    private Timeline.Mark markOf(Aftermath after) {
        boolean recovered = after.firstNanos != NEVER;
        return new Timeline.Mark(
                secondsOf(after.nanos),
                after.fault,
                recovered ? (after.firstNanos - after.nanos) / 1e6 : Double.NaN,
                recovered && after.awaited.isEmpty() ? (after.lastNanos - after.nanos) / 1e6 : Double.NaN);
    }
}
