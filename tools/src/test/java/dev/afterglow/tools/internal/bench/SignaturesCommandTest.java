package dev.afterglow.tools.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.dqs.internal.hash.Kernels;
import dev.afterglow.tools.internal.cli.Execution;
import java.util.List;
import org.junit.jupiter.api.Test;

class SignaturesCommandTest {
    @Test
    void oneRunGivesTheChosenRowsEveryKernelAndTheRatios() throws Exception {
        JsonNode json = Execution.of(
                        "bench",
                        "signatures",
                        "--json",
                        "--millis",
                        2,
                        "--scheme",
                        "wots,falcon-512,ml-dsa-44,hawk-512,ed25519")
                .json();

        assertThat(json.get("rows"))
                .map(row -> row.get("scheme").asText() + " " + row.get("signature_bytes") + " "
                        + row.get("public_key_bytes"))
                .containsExactly(
                        "wots-16 1168 24",
                        "wots-32 952 24",
                        "wots-64 784 24",
                        "wots-128 688 24",
                        "wots-256 592 24",
                        "falcon-512 666 897",
                        "ml-dsa-44 2420 1312",
                        "hawk-512 555 1024",
                        "ed25519 64 32");
        for (JsonNode row : json.get("rows")) {
            for (String figure : List.of("keygen_us", "sign_us", "verify_us", "batch_verify_us")) {
                assertThat(row.get(figure).asDouble()).isPositive();
            }
        }
        assertThat(json.get("kernels").findValuesAsText("kernel"))
                .hasSameSizeAs(Kernels.all())
                .contains("message-digest", json.get("kernel").asText());
        List<String> ratios = json.get("kernel").asText().startsWith("native")
                ? List.of("vector_keygen", "vector_verify", "vector_batch_verify", "prepared_sign_over_falcon")
                : List.of("prepared_sign_over_falcon");
        assertThat(json.get("speedups").fieldNames()).toIterable().containsExactlyElementsOf(ratios);
    }

    @Test
    void theTableHoldsOnlyWhatWasAskedFor() {
        assertThat(Execution.of("bench", "signatures", "--millis", 1, "--scheme", "wots-16")
                        .out())
                .contains("wots-16", "1,168 B")
                .doesNotContain("wots-256");
    }

    @Test
    void anUnknownSchemeIsNamedWithTheChoices() {
        Execution execution = Execution.of("bench", "signatures", "--scheme", "rsa");
        assertThat(execution.status()).isEqualTo(2);
        assertThat(execution.err()).contains("'rsa'", "wots-256");
    }
}
