package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Rule;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class ProofTroubleTest {
    private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

    private final ProofTrouble trouble = new ProofTrouble();

    @Test
    void aProofThatCannotBeSentIsToldOnceAMinute() {
        trouble.onRule(Rule.ROOT_PROOF_TOO_LARGE);
        assertThat(trouble.warnings(0)).singleElement().asString().contains("over 16 MiB");
        trouble.onRule(Rule.ROOT_PROOF_TOO_LARGE);
        assertThat(trouble.warnings(MINUTE - 1)).isEmpty();
        assertThat(trouble.warnings(MINUTE)).hasSize(1);
        assertThat(trouble.warnings(2 * MINUTE)).isEmpty();
    }

    @Test
    void unansweredRequestsAreToldUnlessTheNodeCatchesUp() {
        IntStream.range(0, 5).forEach(i -> trouble.onRule(Rule.ROOT_REQUEST_UNANSWERED));
        trouble.onRule(Rule.CAUGHT_UP);
        assertThat(trouble.warnings(0)).isEmpty();
        IntStream.range(0, 5).forEach(i -> trouble.onRule(Rule.ROOT_REQUEST_UNANSWERED));
        assertThat(trouble.warnings(0)).singleElement().asString().startsWith("5 requests for a root proof");
    }
}
