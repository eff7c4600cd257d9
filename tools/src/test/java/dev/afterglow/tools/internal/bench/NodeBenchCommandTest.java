package dev.afterglow.tools.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.tools.internal.cli.Execution;
import org.junit.jupiter.api.Test;

class NodeBenchCommandTest {
    @Test
    void theNodeFinalizesTheScriptAndItsPartsAddUp() throws Exception {
        Execution run = Execution.of(
                "bench", "node", "--nodes", "40", "--warm-up", "1", "--slots", "7", "--slot-ms", "20", "--json");
        assertThat(run.status()).as(run.err()).isZero();
        JsonNode result = new ObjectMapper().readTree(run.out());
        double parts = result.get("cpu_ms_by_part")
                .valueStream()
                .mapToDouble(JsonNode::asDouble)
                .sum();
        assertThat(result.get("nodes").asInt()).isEqualTo(40);
        assertThat(result.get("cpu_ms_per_slot").asDouble()).isPositive().isBetween(parts - 0.1, parts + 0.1);
        assertThat(result.get("heap_mb").isNumber()).isTrue();
    }

    @Test
    void theBaselineRunsTheSameScriptAndSaysWhatItIs() throws Exception {
        JsonNode run = Execution.of(
                        "bench",
                        "node",
                        "--nodes",
                        40,
                        "--warm-up",
                        1,
                        "--slots",
                        4,
                        "--slot-ms",
                        20,
                        "--scheme",
                        "bls",
                        "--json")
                .json()
                .at("/runs/0");

        assertThat(run.get("note").asText()).contains("baseline", "not post-quantum");
        assertThat(run.get("final_ms").asDouble()).isPositive();
        assertThat(run.get("vote_bytes_per_peer_per_slot").asDouble()).isGreaterThan(2 * 48);
    }

    @Test
    void aSchemeThatNeedsStreamsIsRefused() {
        Execution run = Execution.of("bench", "node", "--scheme", "naive-falcon");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("'naive-falcon'", "bls", "testnet");
    }

    @Test
    void aNodeThatIsAQuorumByItselfIsRefused() {
        Execution run = Execution.of("bench", "node", "--nodes", "2");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("quorum", "--nodes");
    }

    @Test
    void aSetOfOneIsRefused() {
        Execution run = Execution.of("bench", "node", "--nodes", "1");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("--nodes");
    }
}
