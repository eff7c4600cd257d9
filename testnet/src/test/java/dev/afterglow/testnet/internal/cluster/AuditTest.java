package dev.afterglow.testnet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditTest {
    private List<Home> homes;

    @BeforeEach
    void layOut(@TempDir Path dir) throws IOException {
        homes = NetworkFolder.create(dir, TestnetFolderTest.PLAN);
    }

    private void commit(int node, Application application, long... slots) {
        Path ledger = homes.get(node).folder().resolve(Node.LEDGER_FOLDER);
        try (ChainStore chain =
                        ChainStore.open(ledger, homes.get(node).genesis().networkId());
                BlockExecutor state = BlockExecutor.open(
                        ledger.resolve(Node.STATE_FOLDER),
                        chain,
                        application,
                        Map.of(),
                        ChainSpecs.of(homes.get(node).genesis()))) {
            for (long slot : slots) {
                Block block = new Block(slot, chain.tip(), List.of());
                chain.put(block);
                chain.commit(block.id());
                assertThat(state.applyNext()).isNotNull();
            }
        }
    }

    private RunResult audit() throws IOException {
        Topology topology = Topology.equal(3);
        RunPlan plan = new RunPlan(
                topology,
                Faults.none(topology.validators()),
                List.of("wots"),
                256,
                OptionalLong.empty(),
                Duration.ofMillis(400),
                1,
                0);
        RunResult.Builder result = new Recorder(plan, "wots", 0, slot -> 0, block -> {}).finish();
        Audit.addTo(result, homes, plan.faults());
        return result.build();
    }

    @Test
    void aNodeThatLagsStillAgrees() throws IOException {
        commit(0, new Accounts(), 1, 2);
        commit(1, new Accounts(), 1, 2, 5);
        commit(2, new Accounts(), 1);
        assertThat(audit().agreement()).isTrue();
    }

    @Test
    void aBlockThatAnotherNodePassedOverIsADisagreement() throws IOException {
        commit(0, new Accounts(), 1, 2);
        commit(1, new Accounts(), 1, 2, 5);
        commit(2, new Accounts(), 1, 3);
        RunResult result = audit();
        assertThat(result.agreement()).isFalse();
        assertThat(result.failure().orElseThrow()).contains("node 2 finalized", "not in the chain of node 1");
    }

    @Test
    void anotherStateOnTheSameChainIsADisagreement() throws IOException {
        commit(0, new Accounts(), 1, 2);
        commit(1, new Scribbler(), 1, 2);
        commit(2, new Accounts(), 1, 2);
        RunResult result = audit();
        assertThat(result.agreement()).isFalse();
        assertThat(result.failure().orElseThrow()).contains("nodes 0 and 1 have different states after slot 2");
    }

    /** Passes for the accounts application, but writes something of its own. */
    private static final class Scribbler implements Application {
        @Override
        public String name() {
            return Applications.DEFAULT;
        }

        @Override
        public void genesis(State state, Map<String, String> settings) {
            new Accounts().genesis(state, settings);
        }

        @Override
        public void finishBlock(State state) {
            state.put("scribble", "here");
        }

        @Override
        public void execute(byte[] transaction, Origin origin, State state) {}

        @Override
        public byte[] query(byte[] request, StateView state) {
            return request;
        }
    }
}
