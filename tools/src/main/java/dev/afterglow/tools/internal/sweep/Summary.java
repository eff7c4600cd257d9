package dev.afterglow.tools.internal.sweep;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The runs of a sweep that have ended, summed up over seeds. A failed run counts in no mean. */
final class Summary {
    private static final int MOST_REMARKS = 10;

    private record Key(Point point, String scheme, long seed) {}

    /** One scheme at one point. */
    final class Row {
        final Point point;
        final String scheme;

        private Row(Point point, String scheme) {
            this.point = point;
            this.scheme = scheme;
        }

        List<FinishedRun> outcomes() {
            return seeds().mapToObj(seed -> byKey.get(new Key(point, scheme, seed)))
                    .filter(Objects::nonNull)
                    .toList();
        }

        long succeeded() {
            return outcomes().stream()
                    .filter(outcome -> outcome.failure().isEmpty())
                    .count();
        }

        Estimate estimate(Metric metric) {
            return Estimate.of(sample(metric));
        }

        /** Paired by seed, which gives every scheme the same nodes, faults, leaders and relays. */
        Estimate minusFirstScheme(Metric metric) {
            return Estimate.ofDifference(sample(metric), new Row(point, schemes.get(0)).sample(metric));
        }

        private double[] sample(Metric metric) {
            return seeds().mapToDouble(seed -> {
                        FinishedRun outcome = byKey.get(new Key(point, scheme, seed));
                        return outcome == null || outcome.failure().isPresent() ? Double.NaN : outcome.value(metric);
                    })
                    .toArray();
        }
    }

    final Grid grid;
    final List<String> schemes;
    private final Map<Key, FinishedRun> byKey = new HashMap<>();

    Summary(Grid grid, List<FinishedRun> outcomes) {
        this.grid = grid;
        this.schemes = grid.schemes();
        for (FinishedRun outcome : outcomes) {
            byKey.put(
                    new Key(
                            outcome.run().point(),
                            outcome.run().scheme(),
                            outcome.run().seed()),
                    outcome);
        }
    }

    Row row(Point point, String scheme) {
        return new Row(point, scheme);
    }

    /** Those with a run, by point and then by scheme. */
    List<Row> rows() {
        return grid.points.stream()
                .flatMap(point -> schemes.stream().map(scheme -> new Row(point, scheme)))
                .filter(row -> !row.outcomes().isEmpty())
                .toList();
    }

    List<FinishedRun> outcomes() {
        return rows().stream().flatMap(row -> row.outcomes().stream()).toList();
    }

    boolean isComplete() {
        return byKey.size() == grid.runs.size();
    }

    /** The metrics worth a look: latency, and what faults or load add. */
    List<Metric> shown() {
        List<Metric> metrics = new ArrayList<>(List.of(Metric.P50, Metric.P90));
        if (!grid.runs.get(0).option("fault").isEmpty()) metrics.add(Metric.LONGEST_STALL_MS);
        for (Metric metric :
                List.of(Metric.TIME_TO_RECOVER_MS, Metric.TRANSACTIONS_PER_SECOND, Metric.SUBMIT_TO_FINAL_MS)) {
            if (byKey.values().stream().anyMatch(outcome -> outcome.value(metric) > 0)) metrics.add(metric);
        }
        return metrics;
    }

    /** A scheme's name, which says so if it is a model. */
    String labelOf(String scheme) {
        boolean modelled = byKey.values().stream()
                .anyMatch(outcome -> outcome.run().scheme().equals(scheme)
                        && outcome.result().has("modelled"));
        return scheme + (modelled ? " (model)" : "");
    }

    List<String> failures() {
        return remarks(outcome -> outcome.failure().stream().toList());
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(remarks(outcome -> outcome.texts("warnings")));
        if (!isComplete()) warnings.add("only " + byKey.size() + " of the " + grid.runs.size() + " runs were made");
        if (grid.seeds.values().size() == 1) warnings.add("one seed gives no interval; name more with --seeds");
        return warnings;
    }

    /** What every run of a scheme has to say about itself. */
    List<String> notes() {
        List<String> notes = new ArrayList<>();
        for (String scheme : schemes) {
            outcomes().stream()
                    .filter(outcome -> outcome.run().scheme().equals(scheme))
                    .map(Summary::notesOf)
                    .reduce((shared, next) ->
                            shared.stream().filter(next::contains).toList())
                    .ifPresent(shared -> shared.forEach(note -> notes.add(scheme + ": " + note)));
        }
        return notes;
    }

    private static List<String> notesOf(FinishedRun outcome) {
        return Stream.concat(
                        Stream.ofNullable(outcome.result().path("modelled").textValue()),
                        outcome.texts("notes").stream())
                .toList();
    }

    private List<String> remarks(Function<FinishedRun, List<String>> remarksOf) {
        List<String> all = outcomes().stream()
                .flatMap(outcome -> remarksOf.apply(outcome).stream()
                        .map(text -> outcome.run().label() + ": " + text))
                .toList();
        if (all.size() <= MOST_REMARKS) return all;
        String rest = "and " + (all.size() - MOST_REMARKS) + " more, which the CSV has";
        return Stream.concat(all.stream().limit(MOST_REMARKS), Stream.of(rest)).toList();
    }

    private LongStream seeds() {
        return grid.seeds.values().stream().mapToLong(BigDecimal::longValue);
    }
}
