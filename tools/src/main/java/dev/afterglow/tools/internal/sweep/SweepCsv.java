package dev.afterglow.tools.internal.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.csv.CSVFormat;

/** A row for each run: every option, the hashes of its files, and what it measured. */
final class SweepCsv {

    private SweepCsv() {}

    static void write(Path file, Summary summary) throws IOException {
        List<Map<String, String>> rows =
                summary.outcomes().stream().map(SweepCsv::cellsOf).toList();
        List<String> columns = List.copyOf(rows.get(0).keySet());
        try (Writer csv = Files.newBufferedWriter(file)) {
            csv.write(line(columns.stream()));
            for (Map<String, String> row : rows)
                csv.write(line(columns.stream().map(column -> row.getOrDefault(column, ""))));
        }
    }

    private static String line(Stream<String> cells) {
        return CSVFormat.DEFAULT.format(cells.toArray()) + "\n";
    }

    private static Map<String, String> cellsOf(FinishedRun outcome) {
        Map<String, String> cells = new LinkedHashMap<>();
        cells.put("command", cell(outcome.inputs().path("command")));
        outcome.inputs()
                .path("options")
                .properties()
                .forEach(option -> cells.put(option.getKey(), cell(option.getValue())));
        outcome.inputs()
                .path("files")
                .properties()
                .forEach(input -> cells.put(
                        input.getKey() + "_sha256", cell(input.getValue().path("sha256"))));
        for (Metric metric : Metric.values())
            cells.put(metric.key(), cell(outcome.result().at(metric.pointer)));
        for (String field : List.of("finalized", "skipped", "agreement", "modelled", "warnings", "failure")) {
            cells.put(field, cell(outcome.result().path(field)));
        }
        return cells;
    }

    private static String cell(JsonNode value) {
        if (value.isNumber()) return value.decimalValue().toPlainString();
        if (value.isArray())
            return StreamSupport.stream(value.spliterator(), false)
                    .map(SweepCsv::cell)
                    .collect(Collectors.joining("; "));
        String text = value.isObject() ? value.toString() : value.asText("");
        // A spreadsheet would run a file's name like "=..." as a formula.
        return text.matches("(?s)[=+@-].*") ? "'" + text : text;
    }
}
