package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.topology.Region;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The times of a run in milliseconds, over its counted blocks and its running, correct nodes. Means are weighted by
 * stake, and not-a-number stands for no value.
 *
 * @param byBlock the spread over blocks of the time by which half the stake had finalized
 * @param recentBlocks that time for each of the last blocks
 * @param stages the mean time from the milestone before to each of BLOCK, VOTE, NOTAR and FINAL; together, the mean latency
 * @param cpu the modelled CPU time within those stages
 * @param handover from the last slice of a window until the next leader has ParentReady
 */
public record Latencies(
        Map<Milestone, StakeCurve> byStake,
        Spread byBlock,
        List<Block> recentBlocks,
        Map<Milestone, Double> stages,
        double cpu,
        Map<FinalityPath, Group> byPath,
        Map<Region, Group> byRegion,
        Spread handover) {
    /** A block whose last slice began this many seconds after the start of the first counted slot. */
    public record Block(long slot, double seconds, double millis) {}

    /** Some of the finalizations: their share by stake, from 0 to 1, and their mean latency. */
    public record Group(double share, double millis) {}

    public StakeCurve curve(Milestone milestone) {
        return Objects.requireNonNull(byStake.get(milestone));
    }

    public double stage(Milestone end) {
        return stages.getOrDefault(end, Double.NaN);
    }

    public Group path(FinalityPath path) {
        return byPath.getOrDefault(path, new Group(byPath.isEmpty() ? Double.NaN : 0, Double.NaN));
    }

    public Group region(Region region) {
        return byRegion.getOrDefault(region, new Group(Double.NaN, Double.NaN));
    }
}
