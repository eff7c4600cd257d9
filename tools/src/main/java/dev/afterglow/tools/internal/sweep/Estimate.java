package dev.afterglow.tools.internal.sweep;

import dev.afterglow.tools.internal.cli.TextTable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.descriptive.Mean;
import org.apache.commons.statistics.descriptive.Variance;
import org.apache.commons.statistics.interval.Interval;
import org.apache.commons.statistics.interval.NormalConfidenceInterval;

/** A mean with its 95% confidence interval, by Student's t. One value gives no bounds, and none no mean: they are not-a-number. */
record Estimate(double mean, double low, double high) {
    private static final double ERROR_RATE = 0.05;

    /** Leaves out values that are not numbers. */
    static Estimate of(double... sample) {
        double[] values = Arrays.stream(sample).filter(Double::isFinite).toArray();
        double mean = Mean.of(values).getAsDouble();
        if (values.length < 2) return new Estimate(mean, Double.NaN, Double.NaN);
        Interval interval = NormalConfidenceInterval.MEAN.fromErrorRate(
                mean, Variance.of(values).getAsDouble(), values.length, ERROR_RATE);
        return new Estimate(mean, interval.getLowerBound(), interval.getUpperBound());
    }

    /** Estimates one sample less the other, from the places where both have a value. What they share cancels out. */
    static Estimate ofDifference(double[] sample, double[] baseline) {
        return of(IntStream.range(0, sample.length)
                .mapToDouble(i -> sample[i] - baseline[i])
                .toArray());
    }

    /** Such as "12.3 ± 0.4". */
    String spell(int decimals) {
        return TextTable.number(mean, decimals)
                + (Double.isNaN(high) ? "" : " ± " + TextTable.number(high - mean, decimals));
    }
}
