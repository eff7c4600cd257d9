package dev.afterglow.tools.internal.report;

import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Figure.Axis;
import dev.afterglow.tools.internal.report.Figure.Line;
import dev.afterglow.tools.internal.report.Figure.Mark;
import dev.afterglow.tools.internal.report.Figure.Point;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The figures of one run, with a line for each scheme. */
final class RunFigures {
    private final List<String> schemes;
    private final List<RunResult> runs;
    private final Axis latency;

    RunFigures(Setting setting, List<String> schemes, List<RunResult> runs) {
        latency = new Axis(
                setting.isTimedFromFirstByte() ? "Latency from the first byte, ms" : "Latency, ms", "latency_ms");
        this.schemes = schemes;
        this.runs = runs;
    }

    static String timeTo(Milestone milestone) {
        return switch (milestone) {
            case FINAL -> "Finalization latency";
            case BLOCK -> "Time to the whole block";
            case VOTE -> "Time to the node's own vote";
            case NOTAR -> "Time to the weak Notar certificate";
            case STRONG -> "Time to the strong certificate";
            case PARENT_READY -> "Time to ParentReady";
        };
    }

    Figure byStake(Milestone milestone) {
        return new Figure(
                Comparison.key(milestone).replace('_', '-') + "-by-stake",
                timeTo(milestone) + " against share of stake",
                new Axis("Share of stake, %", "stake_percent"),
                latency,
                Figure.Shape.STEPS,
                lines(run -> IntStream.rangeClosed(1, 100)
                        .mapToObj(percent -> new Point(
                                percent, run.latencies().curve(milestone).at(percent)))
                        .toList()),
                List.of());
    }

    Figure overTime() {
        return new Figure(
                "final-over-time",
                "Finalization latency over time, at 50% of stake",
                new Axis("Time since the first counted slot, s", "seconds"),
                latency,
                Figure.Shape.STRAIGHT,
                lines(RunFigures::blocks),
                Stream.concat(faults(), stalls()).toList());
    }

    /** A point for each block, and a gap for each stall, since a stroke across one would suggest blocks in it. */
    private static List<Point> blocks(RunResult run) {
        Stream<Point> blocks =
                run.latencies().recentBlocks().stream().map(block -> new Point(block.seconds(), block.millis()));
        Stream<Point> gaps = run.timeline().stalls().stream()
                .map(stall -> new Point((stall.fromSeconds() + stall.toSeconds()) / 2, Double.NaN));
        return Stream.concat(blocks, gaps)
                .sorted(Comparator.comparingDouble(Point::x))
                .toList();
    }

    /** Every scheme has the same script, but a run that ends early does not carry out all of it. */
    private Stream<Mark> faults() {
        return runs.stream()
                .map(run -> run.timeline().faults())
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of())
                .stream()
                .map(mark -> new Mark(mark.fault().toString(), mark.seconds()));
    }

    private Stream<Mark> stalls() {
        return runs.stream()
                .flatMap(run -> run.timeline().stalls().stream().map(stall -> {
                    String whose = runs.size() > 1 ? run.scheme() + ": " : "";
                    String seconds = TextTable.number(stall.toSeconds() - stall.fromSeconds(), 1);
                    return new Mark(whose + "stall of " + seconds + " s", stall.fromSeconds(), stall.toSeconds());
                }));
    }

    private List<Line> lines(Function<RunResult, List<Point>> points) {
        return IntStream.range(0, runs.size())
                .mapToObj(i -> new Line(schemes.get(i), points.apply(runs.get(i))))
                .toList();
    }
}
