package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.fault.Fault;
import java.util.List;

/**
 * When a run's faults came, and when it stood still. Moments are seconds from the start of the first counted slot, as
 * are those of {@link Latencies.Block}. Not-a-number stands for no value.
 *
 * @param seconds when the last counted slot was decided, or the run ended without that
 * @param faults those that were carried out, in order
 * @param stalls the times of more than three slots in which nothing was finalized, in order
 * @param longestStallMillis the longest time in which no running, correct node finalized a block, however short
 */
public record Timeline(double seconds, List<Mark> faults, List<Stall> stalls, double longestStallMillis) {
    public Timeline {
        faults = List.copyOf(faults);
        stalls = List.copyOf(stalls);
    }

    /**
     * A fault that was carried out. Only a repair has times, and only those that ended before a later fault came.
     *
     * @param recoveryMillis until some node had finalized a new block
     * @param caughtUpMillis until every running, correct node had
     */
    public record Mark(double seconds, Fault fault, double recoveryMillis, double caughtUpMillis) {}

    public record Stall(double fromSeconds, double toSeconds) {}

    /** The longest time from a repair until a new block was final. */
    public double recoveryMillis() {
        return longest(faults.stream().map(Mark::recoveryMillis).toList());
    }

    /** The longest time from a repair until every running, correct node had finalized a new block. */
    public double caughtUpMillis() {
        return longest(faults.stream().map(Mark::caughtUpMillis).toList());
    }

    private static double longest(List<Double> millis) {
        return millis.stream().filter(Double::isFinite).max(Double::compare).orElse(Double.NaN);
    }
}
