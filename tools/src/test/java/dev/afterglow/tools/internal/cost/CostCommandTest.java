package dev.afterglow.tools.internal.cost;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CostCommandTest {
    @Test
    void printsARowForEachSizeAndScheme() throws IOException {
        JsonNode rows = Execution.of("cost", "--nodes", "1000,10000", "--scheme", "bls,wots", "--json")
                .json()
                .get("rows");

        assertThat(rows.findValuesAsText("bytes_per_node")).containsExactly("285000", "704000", "14100000", "7040000");
        assertThat(rows.findValuesAsText("max_message_bytes")).containsExactly("205", "624", "1330", "624");
        assertThat(rows.findValuesAsText("modelled")).containsOnly("false");
    }

    @Test
    void theTableLabelsModels() {
        assertThat(Execution.of("cost").out())
                .containsPattern("bls +205 B +285 KB")
                .contains("not post-quantum")
                .containsPattern("lean-multisig-makers \\(modelled\\) +369 KB")
                .containsPattern("wots-full +624 B +1,248 KB");
    }

    @ParameterizedTest
    @CsvSource({
        "--nodes=0, --nodes must be from 1",
        "--scheme=rsa, unknown scheme",
        "--winternitz=100, --winternitz must be"
    })
    void refusesSenselessOptions(String option, String message) {
        Execution run = Execution.of("cost", option);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }
}
