package dev.afterglow.tools.internal.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimateTest {
    private static final int TRIALS = 10_000;

    /** Four standard errors of a share of 95% in that many trials. The normal quantile in place of t would cover 88% at five seeds. */
    private static final double TOLERANCE = 4 * Math.sqrt(0.95 * 0.05 / TRIALS);

    private final SplittableRandom random = new SplittableRandom(1);

    private double[] normal(int size, double mean, double deviation) {
        return DoubleStream.generate(() -> random.nextGaussian(mean, deviation))
                .limit(size)
                .toArray();
    }

    private static double coverage(double truth, Supplier<Estimate> trial) {
        return Stream.generate(trial)
                        .limit(TRIALS)
                        .filter(estimate -> estimate.low() <= truth && truth <= estimate.high())
                        .count()
                / (double) TRIALS;
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5, 20})
    void intervalsCoverTheTrueMeanAsOftenAsTheyClaim(int seeds) {
        assertThat(coverage(120, () -> Estimate.of(normal(seeds, 120, 15)))).isCloseTo(0.95, within(TOLERANCE));
    }

    @Test
    void pairedIntervalsCoverTheTrueDifferenceThoughSeedsVaryFarMore() {
        double covered = coverage(2, () -> {
            double[] first = normal(5, 120, 15);
            double[] second = Arrays.stream(first)
                    .map(value -> value + random.nextGaussian(2, 0.1))
                    .toArray();
            Estimate difference = Estimate.ofDifference(second, first);
            assertThat(difference.high() - difference.low()).isLessThan(2);
            return difference;
        });

        assertThat(covered).isCloseTo(0.95, within(TOLERANCE));
    }

    @Test
    void agreesWithTheTableOfT() {
        // The mean is 3, its standard error the root of 0.5, and t with four degrees of freedom 2.776.
        Estimate estimate = Estimate.of(1, 2, Double.NaN, 3, 4, 5);

        assertThat(estimate.mean()).isEqualTo(3);
        assertThat(estimate.high() - 3).isCloseTo(2.776 * Math.sqrt(0.5), within(0.001));
    }

    @Test
    void tooFewValuesGiveNoBoundsAndEqualOnesNoWidth() {
        assertThat(Estimate.of()).isEqualTo(new Estimate(Double.NaN, Double.NaN, Double.NaN));
        assertThat(Estimate.of(7)).isEqualTo(new Estimate(7, Double.NaN, Double.NaN));
        assertThat(Estimate.of(7, 7)).isEqualTo(new Estimate(7, 7, 7));
    }
}
