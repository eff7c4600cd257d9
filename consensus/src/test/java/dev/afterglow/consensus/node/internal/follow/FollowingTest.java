package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.store.Proofs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real followers of a real network with 16-slot epochs. The far one knows only the near one, and itself. */
class FollowingTest {
    private static final int VALIDATORS = 2;
    private static final int NEAR = 2;
    private static final int FAR = 3;

    private static ServedNetwork network;
    private static TestNetwork nodes;
    private static InetSocketAddress near;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException, InterruptedException {
        network = new ServedNetwork(folder, VALIDATORS, 50, 0, 16).startAll();
        nodes = network.nodes();
        nodes.awaitCommitted(18);
        near = nodes.freeAddress();
        InetSocketAddress far = nodes.freeAddress();
        startNear();
        nodes.startFollower(FAR, config(far).withFollow(List.of(far, near)));
    }

    private static void startNear() throws IOException {
        nodes.startFollower(
                NEAR, config(near).withFollow(List.of(nodes.config(0).listen())));
    }

    private static NodeConfig config(InetSocketAddress listen) {
        return nodes.config(0).withListen(listen).withHttp(ServedNetwork.ANY_PORT);
    }

    @AfterAll
    static void stop() {
        network.close();
    }

    @Test
    void aTransferPassesThroughTwoFollowersAndTheFarOneProvesIt() throws Exception {
        JsonNode status = network.sendAndWait(FAR, network.transfer(0, 1, 5, 0, ""));
        assertThat(status.get("status").asText()).isEqualTo("finalized");
        long slot = status.get("slot").asLong();
        network.awaitApplied(0, slot);

        assertThat(network.call(FAR, "getStateHash", slot)).isEqualTo(network.call(0, "getStateHash", slot));
        assertThat(network.call(FAR, "getFinalityProof", slot).isObject()).isTrue();
        assertThat(network.call(FAR, "getReceiptProof", status.get("id").asText())
                        .isObject())
                .isTrue();
        assertThat(network.get(FAR, "/metrics").body()).contains("afterglow_followed_blocks_total");
        assertThat(network.get(0, "/metrics").body()).contains("afterglow_followers 1.0");
    }

    @Test
    void itKeepsEachEpochsProofAndTheHandover() throws Exception {
        nodes.awaitCommitted(34);
        Proofs proofs = nodes.node(FAR).chain().proofs();

        FinalityProof ofLast = ByteReader.parse(
                Objects.requireNonNull(proofs.finalityAtOrAfter(1)).proof(), FinalityProof::read);
        nodes.genesis().proofChecker(0, nodes.genesis().roster()).checkHandover(ofLast);
        assertThat(Objects.requireNonNull(proofs.handover()).epoch()).isPositive();
        assertThat(nodes.node(FAR).isVoting()).isFalse();
    }

    @Test
    void aTransferThatFindsNoSourceIsSentAgainOnceThereIsOne() throws Exception {
        nodes.stop(NEAR);
        nodes.await(
                "the link to end",
                () -> nodes.node(FAR).transport().connectedLinks().isEmpty());
        byte[] transfer = network.transfer(2, 3, 5, 0, "");
        Admission admission = nodes.node(FAR).mempool().submit(transfer).join();

        startNear();

        CompletableFuture<?> outcome = ((Admission.Accepted) admission).outcome();
        nodes.await("the transfer", outcome::isDone);
        assertThat(network.call(FAR, "getTransaction", Block.idOf(transfer).toString())
                        .get("status")
                        .asText())
                .isEqualTo("finalized");
    }
}
