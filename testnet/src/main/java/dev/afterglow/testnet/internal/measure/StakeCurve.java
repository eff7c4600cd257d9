package dev.afterglow.testnet.internal.measure;

import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The time by which each share of the running, correct stake has reached a milestone, averaged over the blocks for which
 * it did.
 *
 * @param millis for 1% to 100%; not-a-number where that share never got there
 */
public record StakeCurve(List<Double> millis) {
    private static final int POINTS = 100;

    public StakeCurve {
        millis = List.copyOf(millis);
    }

    public double at(int percent) {
        return millis.get(percent - 1);
    }

    static final class Gatherer {
        private final Milestone milestone;
        private final ValidatorSet validators;
        private final int[] nodes;
        private final long allStake;
        private final long[] leastOfAll;
        private final List<Mean> means =
                Stream.generate(Mean::new).limit(POINTS).toList();

        private record Arrival(double millis, long stake) {}

        Gatherer(Milestone milestone, ValidatorSet validators, int[] nodes) {
            this.milestone = milestone;
            this.validators = validators;
            this.nodes = nodes;
            allStake = Arrays.stream(nodes).mapToLong(validators::stakeOf).sum();
            leastOfAll = leastStakesOf(allStake);
        }

        private static long[] leastStakesOf(long total) {
            return IntStream.rangeClosed(1, POINTS)
                    .mapToLong(percent -> new Fraction(percent, POINTS).leastStakeOf(total))
                    .toArray();
        }

        void add(BlockTimes block) {
            StakeCurve curve = curveOf(block);
            for (int percent = 1; percent <= POINTS; percent++)
                means.get(percent - 1).add(curve.at(percent), 1);
        }

        /** The curve of one block alone. */
        StakeCurve curveOf(BlockTimes block) {
            List<Arrival> arrivals = Arrays.stream(nodes)
                    .mapToObj(node -> new Arrival(block.millis(node, milestone), validators.stakeOf(node)))
                    .filter(arrival -> !Double.isNaN(arrival.millis()))
                    .sorted(Comparator.comparingDouble(Arrival::millis))
                    .toList();
            List<Double> millis = new ArrayList<>(Collections.nCopies(POINTS, Double.NaN));
            long running = Arrays.stream(nodes)
                    .filter(node -> !block.isAbsent(node))
                    .mapToLong(validators::stakeOf)
                    .sum();
            long[] leastStakes = running == allStake || arrivals.isEmpty() ? leastOfAll : leastStakesOf(running);
            long stake = 0;
            int reached = 0;
            for (Arrival arrival : arrivals) {
                stake += arrival.stake();
                while (reached < POINTS && stake >= leastStakes[reached]) millis.set(reached++, arrival.millis());
            }
            return new StakeCurve(millis);
        }

        StakeCurve curve() {
            return new StakeCurve(means.stream().map(Mean::value).toList());
        }
    }
}
