package dev.afterglow.tools.internal.sweep;

import dev.afterglow.tools.internal.report.Figure;
import dev.afterglow.tools.internal.report.HtmlPage;
import dev.afterglow.tools.internal.report.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A sweep as a web page: each metric against each swept option, the differences between schemes, and the tables. */
final class SweepPage {
    private static final Map<String, String> AXIS_LABELS = Map.ofEntries(
            Map.entry("nodes", "Validators"),
            Map.entry("crash", "Crashed stake, %"),
            Map.entry("byzantine", "Byzantine stake, %"),
            Map.entry("loss", "Datagrams lost, %"),
            Map.entry("slot_ms", "Slot time, ms"),
            Map.entry("block_kb", "Block size, KB"),
            Map.entry("jitter_ms", "Jitter, ms"),
            Map.entry("min_gbps", "Slowest uplink, Gbit/s"),
            Map.entry("tps", "Transfers offered a second"));

    private final Summary summary;

    private SweepPage(Summary summary) {
        this.summary = summary;
    }

    static void write(Path file, Summary summary, Setting setting) throws IOException {
        HtmlPage page = new HtmlPage("latency sweep", setting.origin(), setting)
                .warnings(SweepTables.problems(summary))
                .notes(summary.notes());
        SweepPage figures = new SweepPage(summary);
        for (Axis axis : summary.grid.varying()) {
            page.figures(
                    "Latency against " + axis.option(),
                    "Means over seeds, with their 95% confidence intervals, of",
                    figures.against(axis, false));
            if (summary.schemes.size() == 1) continue;
            page.figures(
                    "Difference from " + summary.schemes.get(0) + " against " + axis.option(),
                    "A seed gives every scheme the same nodes and leaders, so differences are paired by seed, and their 95% intervals are narrower. They are of",
                    figures.against(axis, true));
        }
        for (Metric metric : summary.shown()) {
            page.table(
                    metric.label, SweepTables.METHOD, SweepTables.columns(summary), SweepTables.rows(summary, metric));
        }
        page.write(file);
    }

    /** A figure for each metric and each combination of the other options, by its entry in the menu. */
    private Map<String, Figure> against(Axis axis, boolean differences) {
        Map<Point, List<Point>> slices = summary.grid.points.stream()
                .collect(Collectors.groupingBy(point -> point.without(axis), LinkedHashMap::new, Collectors.toList()));
        Map<String, Figure> figures = new LinkedHashMap<>();
        for (Metric metric : summary.shown()) {
            slices.forEach((rest, points) -> {
                String what = metric.label.replaceFirst(", ms$", "")
                        + (differences ? ", less that of " + summary.schemes.get(0) : "");
                String title = rest.words().isEmpty() ? what : what + " (" + String.join(", ", rest.words()) + ")";
                figures.put(title, figure(title, axis, rest, points, metric, differences));
            });
        }
        return figures;
    }

    private Figure figure(String title, Axis axis, Point rest, List<Point> points, Metric metric, boolean differences) {
        List<Figure.Line> lines = new ArrayList<>();
        for (String scheme : summary.schemes) {
            List<Figure.Point> line = new ArrayList<>();
            for (Point point : points.stream()
                    .sorted(Comparator.comparing(each -> each.at(axis)))
                    .toList()) {
                Summary.Row row = summary.row(point, scheme);
                Estimate estimate = differences ? row.minusFirstScheme(metric) : row.estimate(metric);
                line.add(new Figure.Point(
                        point.at(axis).doubleValue(), estimate.mean(), estimate.low(), estimate.high()));
            }
            lines.add(new Figure.Line(summary.labelOf(scheme), line));
        }
        String column = metric.key() + (differences ? "_minus_first_scheme" : "");
        String name = Stream.concat(Stream.of(column, "by", axis.key()), rest.words().stream())
                .collect(Collectors.joining("-"));
        String unit = metric.label.endsWith(", ms") ? ", ms" : "";
        return new Figure(
                name.replaceAll("[ _]", "-"),
                title + ", with 95% intervals",
                new Figure.Axis(AXIS_LABELS.getOrDefault(axis.key(), axis.option()), axis.key()),
                new Figure.Axis(differences ? "Difference" + unit : metric.label, column),
                lines);
    }
}
