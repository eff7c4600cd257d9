package dev.afterglow.tools.internal.testnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FaultsCommandTest {
    @TempDir
    Path dir;

    @Test
    void realNodesStallUnderAPartitionAndComeBackFromAKill() throws IOException {
        Path faults = Files.writeString(dir.resolve("faults"), "0.2s partition 0,1/2,3\n2.2s restart 3\n2.2s heal\n");

        Execution done = Execution.of(
                "testnet",
                "--base-port=0",
                "--slots=16",
                "--slot-ms=100",
                "--winternitz=64",
                "--batch-slots=16",
                "--json",
                "--faults",
                faults);

        assertThat(done.status()).as(done.err()).isZero();
        JsonNode run = done.json().at("/runs/0");
        assertThat(run.path("faults").findValuesAsText("fault"))
                .containsExactly("partition 0,1/2,3", "kill 3", "restart 3", "heal");
        // On a busy machine, faults come late and nodes finalize late what they had before the cut.
        double healed = run.at("/faults/3/time_ms").asDouble();
        double recovered = healed + run.path("time_to_recover_ms").asDouble();
        assertThat(run.path("stalls")).anySatisfy(stall -> {
            assertThat(stall.path("from_ms").asDouble()).isLessThan(healed);
            assertThat(stall.path("to_ms").asDouble()).isCloseTo(recovered, within(0.01));
        });
    }

    @Test
    void aSimulationRecordsItsInputsAndGivesSkippedSlotsRowsOnRequest() throws IOException {
        Path faults = Files.writeString(dir.resolve("faults"), "0s kill 2\n");
        Path csv = dir.resolve("rows.csv");

        Execution done = Execution.of(
                "simulate",
                "--nodes=4",
                "--cores=2",
                "--json",
                "--faults",
                faults,
                "--fault",
                "20s restart 2",
                "--csv",
                csv,
                "--csv-skipped");

        JsonNode inputs = done.json().path("inputs");
        assertThat(inputs.at("/files/faults/sha256").asText())
                .isEqualTo("c2db695de642facd6549a2e252f50a8fcae3bc5b6cc28fed70ce51adfe928644");
        assertThat(inputs.at("/options/fault").toString()).isEqualTo("[\"0s kill 2\",\"20s restart 2\"]");
        assertThat(inputs.at("/options/cpu").asBoolean()).isTrue();
        assertThat(inputs.at("/options/max_gbps").asInt()).isEqualTo(100);
        assertThat(inputs.at("/options/slots").asInt())
                .as("10 s past the last fault")
                .isEqualTo(75);
        List<String> rows = Files.readAllLines(csv);
        assertThat(rows).hasSize(1 + 75 * 4).first().asString().endsWith(",cpu_ms,time_ms");
        assertThat(rows.stream().filter(row -> row.contains(",skipped,")))
                .isNotEmpty()
                .hasSize(4 * done.json().at("/runs/0/skipped").asInt());
    }
}
