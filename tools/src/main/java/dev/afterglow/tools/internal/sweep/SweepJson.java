package dev.afterglow.tools.internal.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.report.Setting;
import java.util.List;
import java.util.stream.Stream;

/** A sweep's result for programs. Scripts depend on these names. */
final class SweepJson {
    private SweepJson() {}

    static ObjectNode of(Summary summary, Setting setting) {
        ObjectNode json = Json.object().put("complete", summary.isComplete());
        json.set("inputs", inputsOf(summary));
        ArrayNode points = json.putArray("points");
        summary.rows().forEach(row -> points.add(of(row)));
        summary.failures().forEach(json.putArray("failures")::add);
        summary.warnings().forEach(json.putArray("warnings")::add);
        Stream.concat(setting.notes().stream(), summary.notes().stream()).forEach(json.putArray("notes")::add);
        return json;
    }

    /** As a run's, but an option that differs among runs has the list of its values. */
    private static ObjectNode inputsOf(Summary summary) {
        List<FinishedRun> outcomes = summary.outcomes();
        ObjectNode inputs = outcomes.get(0).inputs().deepCopy();
        ObjectNode options = inputs.putObject("options");
        outcomes.get(0).inputs().path("options").fieldNames().forEachRemaining(key -> {
            List<JsonNode> values = outcomes.stream()
                    .map(outcome -> outcome.inputs().path("options").path(key))
                    .distinct()
                    .toList();
            options.set(
                    key,
                    values.size() == 1 ? values.get(0) : options.arrayNode().addAll(values));
        });
        summary.schemes.forEach(options.putArray("scheme")::add);
        return inputs;
    }

    private static ObjectNode of(Summary.Row row) {
        ObjectNode json = Json.object();
        Run first = row.outcomes().get(0).run();
        json.set("nodes", first.option("nodes"));
        json.set("crash", first.option("crash"));
        row.point.values().forEach((axis, value) -> json.put(axis.key(), value));
        json.put("scheme", row.scheme)
                .put("seeds", row.succeeded())
                .put("failed", row.outcomes().size() - row.succeeded());
        for (Metric metric : Metric.values()) {
            json.set(metric.key(), of(row.estimate(metric)));
            json.set(metric.key() + "_minus_first_scheme", of(row.minusFirstScheme(metric)));
        }
        return json;
    }

    private static ObjectNode of(Estimate estimate) {
        ObjectNode json = Json.object();
        json.set("mean", Json.measured(estimate.mean()));
        json.set("low", Json.measured(estimate.low()));
        json.set("high", Json.measured(estimate.high()));
        return json;
    }
}
