package dev.afterglow.tools.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import org.junit.jupiter.api.Test;

class StateBenchCommandTest {
    @Test
    void aLargerStateHasLongerPaths() throws Exception {
        JsonNode result = Execution.of(
                        "bench",
                        "state",
                        "--accounts",
                        "2000",
                        "--against",
                        "20",
                        "--blocks",
                        "8",
                        "--transfers",
                        "2",
                        "--json")
                .json();
        assertThat(result.at("/large/block_ms").asDouble()).isPositive();
        assertThat(result.at("/large/mean_path_bytes").asDouble())
                .isGreaterThan(result.at("/small/mean_path_bytes").asDouble() + 4 * 32)
                .isLessThan(15 * 32);
    }

    @Test
    void aRunMustEndWithACheckpoint() {
        Execution run = Execution.of("bench", "state", "--blocks", "9");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("multiple of 8");
    }
}
