package dev.afterglow.testnet.internal.measure;

import dev.afterglow.testnet.internal.topology.Region;
import dev.afterglow.testnet.internal.topology.Topology;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Sums up finalized blocks into {@link Latencies}, in memory that does not grow with their number. */
final class LatencyGatherer {
    private static final int RECENT_BLOCKS = 2_000;
    private static final List<Milestone> STAGE_ENDS =
            List.of(Milestone.BLOCK, Milestone.VOTE, Milestone.NOTAR, Milestone.FINAL);

    private final Topology topology;
    private final int[] nodes;
    private final List<Optional<Region>> regions;
    private final Map<Milestone, StakeCurve.Gatherer> curves = new EnumMap<>(Milestone.class);
    private final Map<Milestone, Mean> stages = new EnumMap<>(Milestone.class);
    private final Map<FinalityPath, Mean> byPath = new EnumMap<>(FinalityPath.class);
    private final Map<Region, Mean> byRegion = new EnumMap<>(Region.class);
    private final Mean cpu = new Mean();
    private final Spread.Gatherer byBlock = new Spread.Gatherer();
    private final Spread.Gatherer handover = new Spread.Gatherer();
    private final Deque<Latencies.Block> recent = new ArrayDeque<>();

    LatencyGatherer(Topology topology, int[] nodes) {
        this.topology = topology;
        this.nodes = nodes;
        regions = Arrays.stream(nodes).mapToObj(topology::regionOf).toList();
        for (Milestone milestone : Milestone.values()) {
            curves.put(milestone, new StakeCurve.Gatherer(milestone, topology.validators(), nodes));
        }
    }

    void add(BlockTimes block, int nextLeader) {
        curves.values().forEach(curve -> curve.add(block));
        addBlock(block, halfStakeMillis(block));
        handover.add(block.millis(nextLeader, Milestone.PARENT_READY));
        for (int i = 0; i < nodes.length; i++) addNode(block, nodes[i], regions.get(i));
    }

    /** The time by which half the stake had finalized this block, or not-a-number. */
    double halfStakeMillis(BlockTimes block) {
        return Objects.requireNonNull(curves.get(Milestone.FINAL))
                .curveOf(block)
                .at(50);
    }

    Latencies latencies() {
        return new Latencies(
                frozen(curves, StakeCurve.Gatherer::curve),
                byBlock.spread(),
                List.copyOf(recent),
                frozen(stages, Mean::value),
                cpu.value(),
                groups(byPath),
                groups(byRegion),
                handover.spread());
    }

    private void addBlock(BlockTimes block, double millis) {
        if (Double.isNaN(millis)) return;
        byBlock.add(millis);
        if (recent.size() == RECENT_BLOCKS) recent.removeFirst();
        recent.addLast(new Latencies.Block(block.slot(), block.seconds(), millis));
    }

    private void addNode(BlockTimes block, int node, Optional<Region> region) {
        double latency = block.millis(node, Milestone.FINAL);
        FinalityPath path = block.path(node);
        if (path == null || Double.isNaN(latency)) return;
        double share = topology.shareOf(node);
        meanOf(byPath, path).add(latency, share);
        region.ifPresent(known -> meanOf(byRegion, known).add(latency, share));
        cpu.add(block.cpuMillis(node), share);

        // A far node can hear the votes before the block. A stage that held nothing up counts as zero.
        double start = 0;
        for (Milestone milestone : STAGE_ENDS) {
            double time = block.millis(node, milestone);
            double end = Double.isNaN(time) ? start : Math.min(Math.max(start, time), latency);
            meanOf(stages, milestone).add(end - start, share);
            start = end;
        }
    }

    private static <K> Mean meanOf(Map<K, Mean> means, K key) {
        return means.computeIfAbsent(key, unused -> new Mean());
    }

    private static <K> Map<K, Latencies.Group> groups(Map<K, Mean> means) {
        double total = means.values().stream().mapToDouble(Mean::weight).sum();
        return frozen(means, mean -> new Latencies.Group(mean.weight() / total, mean.value()));
    }

    /** Keeps the order, so that one seed gives one output. */
    private static <K, V, R> Map<K, R> frozen(Map<K, V> map, Function<V, R> result) {
        Map<K, R> results = new LinkedHashMap<>();
        map.forEach((key, value) -> results.put(key, result.apply(value)));
        return Collections.unmodifiableMap(results);
    }
}
