package dev.afterglow.tools.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.tools.internal.cli.Json;
import java.util.List;

/**
 * A chart for an {@link HtmlPage}. In the browser, {@code figure.js} draws it as SVG with its title, origin and legend,
 * and offers the image and its data for download.
 *
 * @param name the stem of the downloaded files' names, such as "latency-by-stake"
 */
public record Figure(String name, String title, Axis x, Axis y, Shape shape, List<Line> lines, List<Mark> marks) {
    /** How a line gets from one point to the next. */
    public enum Shape {
        STRAIGHT,
        /** A point's value holds from the point before it. */
        STEPS
    }

    /**
     * What runs along one side.
     *
     * @param label such as "Latency, ms"
     * @param column its heading in the downloaded data, such as "latency_ms"
     */
    public record Axis(String label, String column) {}

    /** One series, with its points in order of x. */
    public record Line(String label, List<Point> points) {
        public Line {
            points = List.copyOf(points);
        }
    }

    /** A value with its interval. A value that is not a number breaks the line; such bounds mean no interval. */
    public record Point(double x, double y, double low, double high) {
        public Point(double x, double y) {
            this(x, y, Double.NaN, Double.NaN);
        }
    }

    /** A stretch of the x axis, which is shaded, or a moment on it, which gets a rule. */
    public record Mark(String label, double from, double to) {
        public Mark(String label, double at) {
            this(label, at, at);
        }
    }

    public Figure {
        lines = List.copyOf(lines);
        marks = List.copyOf(marks);
    }

    /** Straight lines, and no marks. */
    public Figure(String name, String title, Axis x, Axis y, List<Line> lines) {
        this(name, title, x, y, Shape.STRAIGHT, lines, List.of());
    }

    /** The element that the script draws into, or nothing if there is no value to draw. */
    String html(TimeSource origin) {
        boolean blank = lines.stream().flatMap(line -> line.points().stream()).noneMatch(p -> Double.isFinite(p.y()));
        if (blank) return "";
        String data = json(origin).toString().replace("<", "\\u003c");
        return "<figure><script type=\"application/json\">" + data + "</script></figure>\n";
    }

    private ObjectNode json(TimeSource origin) {
        ObjectNode json = Json.object()
                .put("name", name)
                .put("title", title)
                .put("origin", Comparison.key(origin))
                .put("caption", origin.caption())
                .put("steps", shape == Shape.STEPS);
        json.putObject("x").put("label", x.label()).put("column", x.column());
        json.putObject("y").put("label", y.label()).put("column", y.column());
        ArrayNode allLines = json.putArray("lines");
        for (Line line : lines) {
            ArrayNode points = allLines.addObject().put("label", line.label()).putArray("points");
            for (Point point : line.points()) {
                ObjectNode each = points.addObject().put("x", point.x());
                if (Double.isFinite(point.y())) each.set("y", Json.measured(point.y()));
                if (Double.isFinite(point.low()) && Double.isFinite(point.high())) {
                    each.putArray("interval").add(Json.measured(point.low())).add(Json.measured(point.high()));
                }
            }
        }
        ArrayNode allMarks = json.putArray("marks");
        for (Mark mark : marks) {
            allMarks.addObject()
                    .put("label", mark.label())
                    .put("from", mark.from())
                    .put("to", mark.to());
        }
        return json;
    }
}
