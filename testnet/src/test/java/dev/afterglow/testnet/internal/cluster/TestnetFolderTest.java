package dev.afterglow.testnet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TestnetFolderTest {
    static final NetworkPlan PLAN = new NetworkPlan(
            ValidatorSet.equal(3),
            NetworkPlan.onLoopback(3, PortRange.DEFAULT_BASE),
            1,
            Genesis.Tuning.DEFAULT,
            Genesis.Tuning.DEFAULT.usualRules(System.currentTimeMillis(), 3),
            "accounts",
            Map.of(),
            null,
            null);

    @TempDir
    Path dir;

    @Test
    void remembersOptionsAndResetsOnlyTheNetwork() throws IOException {
        try (TestnetFolder folder = TestnetFolder.kept(dir)) {
            folder.create(PLAN, Map.of("--geo", "true"));
        }
        Path notes = Files.writeString(dir.resolve("notes.txt"), "mine");
        try (TestnetFolder folder = TestnetFolder.kept(dir)) {
            assertThat(folder.options()).isEqualTo(Map.of("--geo", "true"));
            assertThatThrownBy(() -> TestnetFolder.kept(dir)).hasMessageContaining("another testnet is running");
            folder.reset();
            assertThat(folder.holdsNetwork()).isFalse();
        }
        assertThat(notes).hasContent("mine");
    }

    @Test
    void refusesAFolderOfOtherFiles() throws IOException {
        Files.writeString(dir.resolve("notes.txt"), "mine");
        assertThatThrownBy(() -> TestnetFolder.kept(dir))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("holds other files");
    }

    @Test
    void neverDeletesANetworkThatItDidNotMake() throws IOException {
        NetworkFolder.create(dir, PLAN);
        try (TestnetFolder folder = TestnetFolder.kept(dir)) {
            assertThatThrownBy(folder::reset)
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("leaves it alone");
            assertThat(folder.homes()).hasSize(3);
        }
    }

    @Test
    void neverDeletesAHomeInUse() throws IOException {
        try (TestnetFolder folder = TestnetFolder.kept(dir)) {
            Home home = folder.create(PLAN, Map.of()).get(2);
            try (ChainStore chain = ChainStore.open(
                    home.folder().resolve(Node.LEDGER_FOLDER), home.genesis().networkId())) {
                assertThatThrownBy(folder::reset).isInstanceOf(StoreException.class);
                assertThat(chain.tip().slot()).isZero();
            }
            assertThat(folder.homes()).hasSize(3);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"version\": 2, \"options\": {}}", "{\"someone\": \"else\"}", "not JSON", ""})
    void refusesAMarkerThatItCannotRead(String marker) throws IOException {
        Files.writeString(dir.resolve(TestnetFolder.MARKER), marker);
        assertThatThrownBy(() -> TestnetFolder.kept(dir))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(TestnetFolder.MARKER);
    }
}
