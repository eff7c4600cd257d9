package dev.afterglow.tools.internal.sweep;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A run that came to its end, with the JSON that it printed. It may have failed. */
record FinishedRun(Run run, JsonNode output) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Empty unless the text is the result of a run that was not cut short. */
    static Optional<FinishedRun> parse(Run run, String text) {
        try {
            FinishedRun outcome = new FinishedRun(run, JSON.readTree(text));
            boolean whole = outcome.failure().isPresent()
                    || outcome.result().path("slots").asLong()
                            == run.option("slots").asLong();
            return whole ? Optional.of(outcome) : Optional.empty();
        } catch (JsonProcessingException e) {
            return Optional.empty();
        }
    }

    JsonNode result() {
        return output.path("runs").path(0);
    }

    JsonNode inputs() {
        return output.path("inputs");
    }

    Optional<String> failure() {
        return Optional.ofNullable(result().path("failure").textValue());
    }

    /** Returns the texts of the run's "warnings" or "notes". */
    List<String> texts(String field) {
        List<String> texts = new ArrayList<>();
        result().path(field).forEach(text -> texts.add(text.asText()));
        return texts;
    }

    /** Not-a-number if the run could not measure it. */
    double value(Metric metric) {
        JsonNode value = result().at(metric.pointer);
        return value.isNumber() ? value.doubleValue() : Double.NaN;
    }
}
