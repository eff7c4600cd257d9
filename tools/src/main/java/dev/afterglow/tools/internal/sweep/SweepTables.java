package dev.afterglow.tools.internal.sweep;

import dev.afterglow.tools.internal.cli.Terminal;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A sweep's means for people: a table for each metric, with a row for each point. */
final class SweepTables {
    static final String METHOD =
            "Each figure is a mean over seeds, ± the half-width of its 95% confidence interval (Student's t)."
                    + " A difference between schemes is paired by seed.";

    private SweepTables() {}

    /** The latency at half the stake comes last, where the eye lands. */
    static void print(PrintWriter out, Summary summary, Setting setting) {
        setting.print(out);
        List<Metric> metrics = new ArrayList<>(summary.shown());
        Collections.reverse(metrics);
        for (Metric metric : metrics) {
            out.println();
            out.println(Terminal.bold(metric.label));
            TextTable table = new TextTable().heading(columns(summary));
            rows(summary, metric).forEach(table::row);
            table.print(out);
        }
        out.println();
        out.println(METHOD);
        summary.notes().forEach(note -> out.println("Note: " + Terminal.printable(note)));
        problems(summary).forEach(problem -> out.println(Terminal.printable(problem)));
    }

    static List<String> problems(Summary summary) {
        return Stream.concat(
                        summary.warnings().stream().map(text -> "Warning: " + text),
                        summary.failures().stream().map(text -> "Failed, and left out of the means: " + text))
                .toList();
    }

    static List<String> columns(Summary summary) {
        List<String> columns = new ArrayList<>();
        columns.add(summary.grid.varying().stream()
                .map(axis -> axis.option().substring(2))
                .collect(Collectors.joining(", ")));
        summary.schemes.forEach(scheme -> columns.add(summary.labelOf(scheme)));
        summary.schemes.stream().skip(1).forEach(scheme -> columns.add(scheme + " - " + summary.schemes.get(0)));
        return columns;
    }

    static List<List<String>> rows(Summary summary, Metric metric) {
        List<List<String>> rows = new ArrayList<>();
        for (Point point : summary.grid.points) {
            List<String> cells = new ArrayList<>();
            cells.add(summary.grid.varying().stream()
                    .map(axis -> Axis.spell(point.at(axis)))
                    .collect(Collectors.joining(", ")));
            summary.schemes.forEach(scheme ->
                    cells.add(summary.row(point, scheme).estimate(metric).spell(1)));
            summary.schemes.stream()
                    .skip(1)
                    .forEach(scheme -> cells.add(
                            summary.row(point, scheme).minusFirstScheme(metric).spell(2)));
            rows.add(cells);
        }
        return rows;
    }
}
