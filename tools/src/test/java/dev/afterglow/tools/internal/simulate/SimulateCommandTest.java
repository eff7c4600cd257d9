package dev.afterglow.tools.internal.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateCommandTest {
    @Test
    void oneSeedGivesOneOutput() throws IOException {
        Execution first = simulate(7);

        assertThat(first.status()).isZero();
        assertThat(first.json().at("/validators").asInt()).isEqualTo(12);
        assertThat(first.json().at("/runs").findValuesAsText("scheme")).containsExactly("bls", "wots");
        assertThat(first.json().at("/runs/1/finalized").asInt()).isEqualTo(4);
        assertThat(simulate(7).out()).isEqualTo(first.out());
        assertThat(simulate(8).json().at("/runs")).isNotEqualTo(first.json().at("/runs"));
    }

    @Test
    void theFirstByteClockSendsFortyFullSlices() throws IOException {
        JsonNode json = Execution.of("simulate", "--nodes=4", "--slots=1", "--clock=first-byte", "--json")
                .json();

        assertThat(json.at("/inputs/options/clock").asText()).isEqualTo("first-byte");
        assertThat(json.at("/inputs/options/block_kb").asDouble()).isBetween(40 * 28.6, 40 * 28.7);
        assertThat(json.at("/runs/0/finalized").asInt()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({
        "--min-gbps=0, --min-gbps must be from 0.001",
        "--max-gbps=0, --max-gbps must be from 0.001",
        "--block-kb=2000, --block-kb must be from 0 to 1834",
        "--jitter-ms=-1, --jitter-ms must be from 0",
        "--clock=noon, --clock must be last-slice or first-byte",
        "--cores=0, --cores must be from 1",
        "--scheme=rsa, lean-multisig"
    })
    void refusesSenselessOptions(String option, String message) {
        Execution run = Execution.of("simulate", option);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }

    private static Execution simulate(int seed) {
        return Execution.of(
                "simulate",
                "--nodes=12",
                "--slots=4",
                "--scheme=bls,wots",
                "--cpu",
                "--jitter-ms=3",
                "--loss=1",
                "--json",
                "--seed",
                seed);
    }
}
