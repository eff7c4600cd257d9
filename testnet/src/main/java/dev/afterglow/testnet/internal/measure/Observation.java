package dev.afterglow.testnet.internal.measure;

import java.util.List;

/**
 * How well a network was seen that others run. Its bytes are not measured, and nothing is known of its other nodes.
 *
 * @param stakeShare the observed nodes' share of all stake, from 0 to 1
 * @param untimedBlocks finalized blocks that have no latency
 */
public record Observation(List<Node> nodes, double stakeShare, long untimedBlocks) {
    /**
     * One observed node. Its times are not-a-number if it gave none.
     *
     * @param clockOffsetMillis how far its clock was ahead of ours at its last counted slot
     * @param clockErrorMillis no time of this node was placed further than this from the truth
     * @param missedSlots counted slots that it was not measured in
     */
    public record Node(
            int validator,
            String url,
            double clockOffsetMillis,
            double clockErrorMillis,
            int restarts,
            long missedSlots) {}

    public Observation {
        nodes = List.copyOf(nodes);
    }

    /** Bounds the error of any difference of two times, and so of every mean and percentile of such differences. */
    public double clockErrorMillis() {
        return 2
                * nodes.stream()
                        .mapToDouble(Node::clockErrorMillis)
                        .filter(Double::isFinite)
                        .max()
                        .orElse(Double.NaN);
    }
}
