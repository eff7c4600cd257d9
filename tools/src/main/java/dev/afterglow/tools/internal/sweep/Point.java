package dev.afterglow.tools.internal.sweep;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One combination: a value for each numeric option that was given. */
record Point(Map<Axis, BigDecimal> values) {
    /** Returns every combination, with the last axis changing fastest. */
    static List<Point> allOf(List<Axis> axes) {
        List<Point> points = List.of(new Point(Map.of()));
        for (Axis axis : axes) {
            points = points.stream()
                    .flatMap(point -> axis.values().stream().map(value -> point.with(axis, value)))
                    .toList();
        }
        return points;
    }

    BigDecimal at(Axis axis) {
        return Objects.requireNonNull(values.get(axis));
    }

    Point without(Axis axis) {
        Map<Axis, BigDecimal> rest = new LinkedHashMap<>(values);
        rest.remove(axis);
        return new Point(rest);
    }

    List<String> arguments() {
        return values.keySet().stream()
                .map(axis -> axis.option() + "=" + Axis.spell(at(axis)))
                .toList();
    }

    /** Names the values that set it apart from other points, such as "nodes 25". */
    List<String> words() {
        return values.keySet().stream()
                .filter(Axis::varies)
                .map(axis -> axis.option().substring(2) + " " + Axis.spell(at(axis)))
                .toList();
    }

    private Point with(Axis axis, BigDecimal value) {
        Map<Axis, BigDecimal> more = new LinkedHashMap<>(values);
        more.put(axis, value);
        return new Point(more);
    }
}
