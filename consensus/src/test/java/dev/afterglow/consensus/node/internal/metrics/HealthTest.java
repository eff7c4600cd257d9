package dev.afterglow.consensus.node.internal.metrics;

import static dev.afterglow.consensus.node.internal.ServedNetwork.ANY_PORT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HealthTest {
    @Test
    void aValidatorSaysWhenItsClockIsWrongAndWhenItMayStop(@TempDir Path folder) throws Exception {
        AtomicLong clockError = new AtomicLong();
        try (ServedNetwork network = new ServedNetwork(folder, 3, 80, 0, 16)) {
            TestNetwork nodes = network.nodes();
            network.start(0, ANY_PORT, new NodeSeam() {
                @Override
                public long wallMillis() {
                    return System.currentTimeMillis() + clockError.get();
                }
            });
            network.start(1, ANY_PORT, NodeSeam.NONE);
            network.start(2, ANY_PORT, NodeSeam.NONE);
            nodes.await("votes", () -> network.get(0, "/voting").statusCode() == 200);

            clockError.set(-60_000);
            nodes.await(
                    "the complaint",
                    () -> network.get(0, "/health").body().contains("s behind those of over 40% of stake"));
            assertThat(network.get(0, "/health").statusCode()).isEqualTo(503);
            assertThat(network.get(0, "/live").statusCode()).isEqualTo(200);
            assertThat(network.get(1, "/health").body()).doesNotContain("clock");
            clockError.set(0);
            assertThat(network.get(0, "/health").body()).doesNotContain("clock");

            Genesis genesis = nodes.genesis();
            SetChange removal = new SetChange.Remove(
                    Hash.fromHex(genesis.roster().members().get(0).id()));
            network.sendAndWait(
                    1, DevelopmentAccounts.key(0).sign(genesis.networkId().toBytes(), 0, removal.toBytes()));
            nodes.await("leave to stop", () -> network.get(0, "/health").body().contains("it may stop"));

            assertThat(network.get(0, "/voting").body()).startsWith("this node only follows");
            assertThat(network.get(0, "/metrics").body())
                    .contains("afterglow_validator 0.0", "afterglow_validators 2.0");
            JsonNode status = network.call(0, "getStatus");
            assertThat(status.get("role").asText()).isEqualTo("follower");
            assertThat(status.get("validator").isNull()).isTrue();
            assertThat(network.call(0, "getValidators").findValuesAsText("id"))
                    .isEqualTo(network.call(0, "getEpoch").get("validators").findValuesAsText("id"))
                    .containsExactly(
                            genesis.roster().members().get(1).id(),
                            genesis.roster().members().get(2).id());
            nodes.await(
                    "the new numbers",
                    () -> network.call(2, "getStatus").get("validator").asInt() == 1);
            for (int slot = 1; slot <= 16; slot++) {
                assertThat(network.call(2, "getLeader", slot).asInt())
                        .isEqualTo(genesis.parameters().schedule().leader(slot));
            }
            // It goes on as a follower.
            network.awaitApplied(0, network.call(2, "getSlot").asLong() + 4);
            assertThat(network.call(0, "getRecentSlots").findValues("leader")).allMatch(JsonNode::isInt);
        }
    }
}
