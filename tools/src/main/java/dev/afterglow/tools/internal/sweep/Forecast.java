package dev.afterglow.tools.internal.sweep;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Guesses how long the rest of a sweep will take, from the runs that it has timed. */
final class Forecast {
    private final ToDoubleFunction<Run> work;

    /** By point, the latest time: the first runs are slowed by the compiler. */
    private final Map<Point, Double> secondsAt = new HashMap<>();

    private double secondsPerWork = Double.NaN;
    private double mostWork;

    Forecast(ToDoubleFunction<Run> work) {
        this.work = work;
    }

    void timed(Run run, double seconds) {
        secondsAt.put(run.point(), seconds);
        // The largest run says most about those not seen yet, since what every run costs weighs least in it.
        if (work.applyAsDouble(run) >= mostWork) {
            mostWork = work.applyAsDouble(run);
            secondsPerWork = seconds / mostWork;
        }
    }

    /** Not-a-number until a run has been timed. */
    double seconds(List<Run> runs) {
        return runs.stream()
                .mapToDouble(run -> secondsAt.getOrDefault(run.point(), secondsPerWork * work.applyAsDouble(run)))
                .sum();
    }

    static String spell(double seconds) {
        if (seconds < 100) return Math.max(1, Math.round(seconds)) + " s";
        long minutes = Math.round(seconds / 60);
        return minutes < 100 ? minutes + " min" : minutes / 60 + " h " + minutes % 60 + " min";
    }
}
