package dev.afterglow.tools.internal.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One scheme at one point, under one seed.
 *
 * @param arguments its command line
 * @param inputs what the command made of them
 */
record Run(Point point, String scheme, long seed, List<String> arguments, JsonNode inputs) {
    /** Such as "nodes 25, wots, seed 1". */
    String label() {
        return Stream.concat(point.words().stream(), Stream.of(scheme, "seed " + seed))
                .collect(Collectors.joining(", "));
    }

    JsonNode option(String key) {
        return inputs.path("options").path(key);
    }
}
