package dev.afterglow.consensus.node.internal.execution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.chain.Block;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class MisbehavingApplicationTest {
    @TempDir
    Path folder;

    @Test
    void oneOddNodeOfFourStopsItselfAloneAndComesBackMended() throws Exception {
        try (TestNetwork nodes = new TestNetwork(folder, 4)) {
            for (int node = 0; node < 4; node++) {
                start(nodes, node, new Stamping(node == 3 ? "odd" : "right"));
            }
            assertThat(nodes.node(3).failure().get(120, TimeUnit.SECONDS))
                    .isInstanceOf(DivergedException.class)
                    .hasMessageContaining("more than 40%");
            nodes.stop(3);
            nodes.awaitCommitted(nodes.node(0).chain().tip().slot() + 8);
            assertThat(nodes.node(0).execution().dissenters()).isEmpty();

            Folders.delete(nodes.home(3).resolve(Node.LEDGER_FOLDER).resolve(Node.STATE_FOLDER));
            start(nodes, 3, new Stamping("right"));
            long slot = nodes.node(0).chain().tip().slot() + 8;
            nodes.await(
                    "the mended node",
                    () -> nodes.node(3).execution().executor().appliedSlot() > slot);
        }
    }

    @Test
    void aReportDiesWithItsLink() throws Exception {
        Genesis.Tuning version1 = new Genesis.Tuning(1, VoteScheme.of(Scheme.WOTS), 64, 50, 100, 16, 2);
        try (TestNetwork nodes = new TestNetwork(folder, 4, version1, "accounts", Map.of())) {
            // Neither this node nor its peers run, so the test is in the place of its links and its chain.
            Node node = nodes.open(0, nodes.config(0), running(new Stamping("right")));
            Execution execution = node.execution();
            byte[] wrong = new StateReport(0, Block.idOf(new byte[1])).toFrame();
            execution.start();

            execution.onReport(1, wrong);
            commitAnother(node);
            nodes.await("the first dissent", () -> execution.dissenters().equals(List.of(1)));
            execution.onLinkDown(1);
            execution.onReport(2, wrong);
            commitAnother(node);
            nodes.await("the second alone", () -> execution.dissenters().equals(List.of(2)));
            commitAnother(node);
            nodes.await("execution to go on", () -> execution.executor().appliedSlot() == 3);

            execution.onReport(3, wrong);
            commitAnother(node);
            assertThat(node.failure().get(120, TimeUnit.SECONDS)).hasMessageContaining("validators [2, 3]");
        }
    }

    @Test
    void anotherJarIsNoticedAtTheStartAndByPeers() throws Exception {
        try (TestNetwork nodes = new TestNetwork(folder, 2)) {
            assertThat(startWithJar(nodes, 0, "first").changedSinceLastStart()).isFalse();
            nodes.stop(0);
            assertThat(startWithJar(nodes, 0, "first").changedSinceLastStart()).isFalse();
            nodes.stop(0);
            assertThat(startWithJar(nodes, 0, "second").changedSinceLastStart()).isTrue();

            ApplicationCode peer = startWithJar(nodes, 1, "first");
            nodes.await(
                    "the other jar to be named", () -> peer.peersWithAnother().equals(List.of(0)));
            nodes.stop(0);
            nodes.await("that to be forgotten", () -> peer.peersWithAnother().isEmpty());
        }
    }

    @Test
    void aTransactionThatNeverReturnsIsNamedAndTheNodeStillStops() throws Exception {
        CompletableFuture<Void> never = new CompletableFuture<>();
        Application stuck = new Stamping("right") {
            @Override
            public void execute(byte[] transaction, Origin origin, State state) {
                never.join();
            }
        };
        byte[] transaction = "spin".getBytes(UTF_8);
        try (ServedNetwork network = new ServedNetwork(folder, 1)) {
            Node node = network.start(0, ServedNetwork.ANY_PORT, running(stuck));
            node.mempool().submit(transaction).join();
            network.nodes()
                    .await(
                            "the call to be overdue",
                            () -> node.execution().stuckCall().isPresent());
            long slot = node.chain()
                    .nextCommitted(node.execution().executor().appliedSlot())
                    .slot();

            assertThat(network.get(0, "/health").body())
                    .contains("transaction " + Block.idOf(transaction) + " of slot " + slot);
            network.nodes().stop(0);
        } finally {
            never.complete(null);
        }
    }

    private static void commitAnother(Node node) {
        Block block = new Block(node.chain().tip().slot() + 1, node.chain().tip(), List.of());
        node.chain().put(block);
        node.chain().commit(block.id());
        node.execution().onCommitted();
    }

    private ApplicationCode startWithJar(TestNetwork nodes, int validator, String content) throws IOException {
        Path jar = Files.writeString(folder.resolve(validator + ".jar"), content);
        Node node =
                nodes.open(validator, nodes.config(validator).withApplicationJar(jar), running(new Stamping("right")));
        node.start();
        return node.execution().code();
    }

    private static void start(TestNetwork nodes, int validator, Application application) throws IOException {
        nodes.open(validator, nodes.config(validator), running(application)).start();
    }

    private static NodeSeam running(Application application) {
        return new NodeSeam() {
            @Override
            public Optional<Application> application() {
                return Optional.of(application);
            }
        };
    }

    /** Writes its stamp in every block. */
    private static class Stamping implements Application {
        private final String stamp;

        Stamping(String stamp) {
            this.stamp = stamp;
        }

        @Override
        public String name() {
            return "stamping";
        }

        @Override
        public void execute(byte[] transaction, Origin origin, State state) {}

        @Override
        public byte[] query(byte[] request, StateView state) {
            return request;
        }

        @Override
        public void finishBlock(State state) {
            state.put("stamp", stamp);
        }
    }
}
