package dev.afterglow.tools.internal.report;

import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.report.Figure.Axis;
import dev.afterglow.tools.internal.report.Figure.Line;
import dev.afterglow.tools.internal.report.Figure.Point;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The figures of one run, with a line for each scheme. */
final class RunFigures {
    private static final Axis LATENCY = new Axis("Latency, ms", "latency_ms");

    private final List<String> schemes;
    private final List<RunResult> runs;

    RunFigures(List<String> schemes, List<RunResult> runs) {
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
                LATENCY,
                Figure.Shape.STEPS,
                lines(run -> IntStream.rangeClosed(1, 100)
                        .mapToObj(percent -> new Point(
                                percent, run.latencies().curve(milestone).at(percent)))
                        .toList()),
                List.of());
    }

    Figure byBlock() {
        return new Figure(
                "final-by-block",
                "Finalization latency of each block, at 50% of stake",
                new Axis("Slot", "slot"),
                LATENCY,
                lines(run -> run.latencies().recentBlocks().stream()
                        .map(block -> new Point((double) block.slot(), block.millis()))
                        .toList()));
    }

    private List<Line> lines(Function<RunResult, List<Point>> points) {
        return IntStream.range(0, runs.size())
                .mapToObj(i -> new Line(schemes.get(i), points.apply(runs.get(i))))
                .toList();
    }
}
