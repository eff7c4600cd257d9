package dev.afterglow.consensus.node.internal.mempool;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.chain.Block;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The application on real nodes, when something goes wrong. */
class ApplicationNetworkTest {
    private static final byte[] UNREADABLE = {(byte) 0xff, 0, 1};

    @TempDir
    Path folder;

    @Test
    void anUnreadableTransactionInASignedBlockHarmsNoNode() throws Exception {
        try (ServedNetwork network = new ServedNetwork(folder, 4)) {
            int liar = network.nodes().genesis().parameters().schedule().leader(5);
            for (int node = 0; node < 4; node++) {
                network.start(node, ServedNetwork.ANY_PORT, node == liar ? new Unreadable() : NodeSeam.NONE);
            }
            int witness = (liar + 1) % 4;
            String id = Block.idOf(UNREADABLE).toString();
            network.nodes()
                    .await(
                            "its receipt",
                            () -> !network.call(witness, "getTransaction", id).isNull());
            JsonNode status = network.call(witness, "getTransaction", id);
            assertThat(status.get("status").asText()).isEqualTo("failed");
            assertThat(status.get("error").asText()).startsWith("unreadable");

            JsonNode transfer = network.sendAndWait(witness, network.transfer(0, 1, 1, 0, ""));
            assertThat(transfer.get("status").asText()).isEqualTo("finalized");
            assertSameState(network, transfer.get("slot").asLong());
        }
    }

    @Test
    void withAMinimumSlotTimeBlocksFollowTransfersAndAnIdleChainWaits() throws Exception {
        // No block can come from the end of a slot, since a client gives up after less than one.
        try (ServedNetwork network = new ServedNetwork(folder, 4, 60_000)) {
            TestNetwork nodes = network.nodes();
            for (int node = 0; node < 4; node++) {
                nodes.open(
                                node,
                                nodes.config(node)
                                        .withHttp(ServedNetwork.ANY_PORT)
                                        .withMinSlot(Duration.ofMillis(10)),
                                NodeSeam.NONE)
                        .start();
            }
            nodes.await(
                    "the links",
                    () -> IntStream.range(1, 4).allMatch(nodes.node(0).counters()::isConnected));
            // Through several leaders and key batches.
            for (int nonce = 0; nonce < 40; nonce++) {
                JsonNode transfer = network.sendAndWait(0, network.transfer(0, 1, 1, nonce, ""));
                assertThat(transfer.get("status").asText()).isEqualTo("finalized");
                assertThat(transfer.get("slot").asLong()).isEqualTo(nonce + 1);
            }
        }
    }

    @Test
    void aNodeThatStopsUnderLoadCostsNoTransferAndRepeatsNone() throws Exception {
        int each = 60;
        try (ServedNetwork network = new ServedNetwork(folder, 4).startAll()) {
            TestNetwork nodes = network.nodes();
            nodes.awaitCommitted(2);
            List<CompletableFuture<Admission>> sent = new ArrayList<>();
            for (int nonce = 0; nonce < each; nonce++) {
                for (int sender = 0; sender < 3; sender++) {
                    // Each sender's transfers go round the nodes, so only the leader can put them in order.
                    sent.add(nodes.node((sender + nonce) % 3)
                            .mempool()
                            .submit(network.transfer(sender, 3, 1, nonce, "")));
                }
                if (nonce == each / 2) {
                    outcome(sent.get(0));
                    nodes.stop(3);
                }
            }
            long last = 0;
            for (CompletableFuture<Admission> admission : sent) {
                KnownTransaction status = outcome(admission);
                assertThat(status.stage()).as(status.error()).isEqualTo(KnownTransaction.Stage.FINALIZED);
                last = Math.max(last, status.receipt().slot());
            }
            network.start(3, ServedNetwork.ANY_PORT, NodeSeam.NONE);

            assertSameState(network, last);
            assertThat(network.call(
                                    3,
                                    "getBalance",
                                    DevelopmentAccounts.key(3).address().toString())
                            .asLong())
                    .isEqualTo(DevelopmentAccounts.BALANCE + sent.size());
            assertThat(AccountQueries.sumOfBalances(nodes.node(3).execution().executor()))
                    .isEqualTo(network.call(3, "getSupply").asLong());
            assertThat(nodes.node(0).execution().executor().checker().checksRun())
                    .isEqualTo(sent.size());
        }
    }

    private static KnownTransaction outcome(CompletableFuture<Admission> admission) throws Exception {
        return ((Admission.Accepted) admission.get()).outcome().get(120, TimeUnit.SECONDS);
    }

    private static void assertSameState(ServedNetwork network, long slot) throws InterruptedException {
        for (int node = 0; node < 4; node++) {
            network.awaitApplied(node, slot);
            assertThat(network.call(node, "getStateHash", slot))
                    .isInstanceOf(TextNode.class)
                    .isEqualTo(network.call(0, "getStateHash", slot));
        }
    }

    /** Makes a leader put the same junk into each of its blocks. */
    private static final class Unreadable implements NodeSeam, BlockSource.Feed {
        @Override
        public Setup setup(Setup setup) {
            return new Setup(
                    setup.parameters(),
                    setup.self(),
                    setup.keys(),
                    setup.coder(),
                    (slot, parent) -> this,
                    setup.verifyAhead());
        }

        @Override
        public long waitingBytes() {
            return UNREADABLE.length;
        }

        @Override
        public List<byte[]> take(int maxBytes) {
            return List.of(UNREADABLE);
        }
    }
}
