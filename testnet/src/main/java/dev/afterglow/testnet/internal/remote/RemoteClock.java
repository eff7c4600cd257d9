package dev.afterglow.testnet.internal.remote;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/**
 * Places readings of another machine's clock on ours, within bounds that hold whatever the delays were.
 *
 * <p>A probe shows that the other clock had one reading at some moment between our question and its answer. That bounds
 * every other reading too, the more loosely the further away it is, since the clocks drift. All probes' bounds hold at
 * once, so the tightest on each side counts: those of the quickest question and of the quickest answer nearby.
 */
final class RemoteClock {
    /** The most that the two rates are taken to differ. A quartz is good to a tenth of this. */
    static final double MOST_DRIFT = 500e-6;

    private static final int KEPT_PROBES = 4_096;

    /** A time on our clock, and how far the truth can be from it. */
    record Placed(long nanos, long errorNanos) {}

    private record Probe(long sent, long reading, long answered) {}

    private final Deque<Probe> probes = new ArrayDeque<>();
    private boolean unsteady;

    void add(long sentNanos, long reading, long answeredNanos) {
        if (probes.size() == KEPT_PROBES) probes.removeFirst();
        probes.addLast(new Probe(sentNanos, reading, answeredNanos));
    }

    /** Tells whether there has been one probe at most. */
    boolean isFresh() {
        return probes.size() <= 1;
    }

    /** Tells whether the probes have shown a jump, or more drift than is allowed for. */
    boolean isUnsteady() {
        return unsteady;
    }

    /** Empty if no probe bounds the reading. */
    Optional<Placed> place(long reading) {
        long earliest = Long.MIN_VALUE;
        long latest = Long.MAX_VALUE;
        for (Probe probe : probes) {
            long distance = reading - probe.reading();
            long drift = (long) Math.ceil(MOST_DRIFT * Math.abs((double) distance));
            earliest = Math.max(earliest, probe.sent() + distance - drift);
            latest = Math.min(latest, probe.answered() + distance + drift);
        }
        unsteady |= earliest > latest;
        return unsteady ? placeByOrder(reading) : between(earliest, latest);
    }

    /** Assumes only that neither clock runs backwards. */
    private Optional<Placed> placeByOrder(long reading) {
        long earliest = Long.MIN_VALUE;
        long latest = Long.MAX_VALUE;
        for (Probe probe : probes) {
            if (probe.reading() < reading) earliest = Math.max(earliest, probe.sent());
            if (probe.reading() > reading) latest = Math.min(latest, probe.answered());
        }
        return between(earliest, latest);
    }

    private static Optional<Placed> between(long earliest, long latest) {
        if (earliest == Long.MIN_VALUE || latest == Long.MAX_VALUE || earliest > latest) return Optional.empty();
        long error = (latest - earliest + 1) / 2;
        return Optional.of(new Placed(earliest + error, error));
    }
}
