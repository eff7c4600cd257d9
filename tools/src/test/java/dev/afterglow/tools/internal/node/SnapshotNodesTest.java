package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.internal.cli.Execution;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots and pruning on real nodes, and through the commands. */
class SnapshotNodesTest {
    private static final Address PAYEE = Address.keyless("payee");

    @TempDir
    Path folder;

    @Test
    void aPrunedChainIsJoinedFromPeersAndFromAFileAndBeginsANewNetwork() throws Exception {
        Home home = LongChains.keeping(16, LongChains.validator(folder.resolve("net"), 10, 0, "--epoch-slots", 32));
        Path file = folder.resolve("state.snapshot");
        Home joiner = LongChains.follower(folder.resolve("joiner"), History.DEFAULT.keeping(16), home);
        try (Node validator = Networks.start(home)) {
            Transfers transfers = new Transfers(validator, KeyScheme.ML_DSA_44, number -> PAYEE);
            Hash paid = transfers.send();
            transfers.settleDownTo(0);
            Networks.await(
                    "the receipt to be pruned",
                    () -> validator.execution().executor().receipt(paid) == null);
            RpcClient rpc = RpcClient.of(Networks.url(home));
            for (String method : List.of("getBlock", "getStateHash", "getFinalityProof", "getCheckpoint")) {
                assertThatThrownBy(() -> rpc.call(method, 1))
                        .as(method)
                        .hasMessageMatching("pruned: .* from slot \\d+ on.*");
            }
            try (Node follower = Networks.start(joiner)) {
                Networks.await("a snapshot", () -> follower.chain().firstSlot() > 0);
                long first = follower.chain().firstSlot();
                Hash later = transfers.send();
                Networks.await(
                        "the later transfer",
                        () -> follower.execution().executor().proveReceipt(later) != null);
                assertThat(balanceAt(joiner)).isEqualTo(2);
                LongChains.awaitProven(follower, first + 64);
                Networks.await(
                        "the follower to prune too", () -> follower.chain().firstSlot() > first);
            }
            assertThat(save(home, file).err()).contains("its node is running");
        }
        // The validator may have stopped between executing a checkpoint and signing it.
        for (Execution saved = save(home, file); saved.status() != 0; saved = save(home, file)) {
            assertThat(saved.err()).contains("run it again");
            try (Node validator = Networks.start(home)) {
                LongChains.awaitProven(validator, validator.chain().tip().slot() + 1);
            }
        }
        Path genesis = home.folder().resolve(GenesisFile.NAME);
        JsonNode summary = Execution.of("snapshot", "verify", file, "--genesis", genesis, "--json")
                .json();
        assertThat(summary.path("proven").asBoolean()).isTrue();

        Home fromFile = LongChains.follower(folder.resolve("file"), new History(0, true, file, null), home);
        try (Node follower = Networks.start(fromFile)) {
            assertThat(follower.chain().firstSlot())
                    .isEqualTo(summary.path("slot").asLong() + 1);
            assertThat(balanceAt(fromFile)).isEqualTo(2);
        }

        Home next = LongChains.validator(folder.resolve("next"), 10, 0, "--first-state", file, "--fund", PAYEE + "=5");
        assertThat(next.genesis().firstState())
                .hasToString(summary.path("first_state").asText());
        assertThat(Execution.of(
                                "snapshot",
                                "verify",
                                file,
                                "--genesis",
                                next.folder().resolve(GenesisFile.NAME))
                        .status())
                .isEqualTo(1);
        try (Node validator = Networks.start(next)) {
            LongChains.awaitProven(validator, 1);
            assertThat(balanceAt(next)).isEqualTo(7);
        }
    }

    @Test
    void aValidatorBehindWhatItsPeersKeepTakesASnapshotAndVotesAgain() throws Exception {
        List<Home> homes = Networks.init(folder, List.of(56, 40, 4), 20, 100, "--epoch-slots", 32).stream()
                .map(home -> LongChains.keeping(16, home))
                .toList();
        try (Node first = Networks.start(homes.get(0))) {
            Node second = Networks.start(homes.get(1));
            long left;
            try (second) {
                try (Node absentee = Networks.start(homes.get(2))) {
                    LongChains.awaitProven(absentee, 8);
                    left = absentee.chain().tip().slot();
                }
                Networks.await(
                        "the others to prune",
                        () -> Math.min(first.chain().firstSlot(), second.chain().firstSlot()) > left + 16);
                try (Node back = Networks.start(homes.get(2))) {
                    LongChains.awaitProven(back, first.chain().tip().slot());
                    assertThat(back.chain().firstSlot()).isGreaterThan(left + 16);
                    // The first holds too little stake to go on alone.
                    second.close();
                    LongChains.awaitProven(back, first.chain().tip().slot() + 8);
                }
            }
        }
    }

    @Test
    void version1RefusesWhatNeedsANewNetworkAndExportsItsState() throws Exception {
        Home old = LongChains.validator(folder.resolve("old"), 10, 0, "--genesis-version", 1, "--fund", PAYEE + "=9");
        Path file = folder.resolve("export.snapshot");
        try (Node node = Networks.start(old)) {
            Networks.await("a block", () -> node.execution().executor().appliedSlot() > 0);
        }
        assertThat(List.of(save(old, file), Execution.of("node", "--home", old.folder(), "--keep-slots", 9)))
                .allSatisfy(refused -> {
                    assertThat(refused.status()).isEqualTo(2);
                    assertThat(refused.err()).contains("needs a new network");
                });
        assertThat(Execution.of("snapshot", "export", "--home", old.folder(), "--out", file)
                        .out())
                .contains("Nothing proves this state");

        Home next = LongChains.validator(folder.resolve("next"), 10, 0, "--first-state", file);
        try (Node node = Networks.start(next)) {
            LongChains.awaitProven(node, 1);
            assertThat(balanceAt(next)).isEqualTo(9);
        }
    }

    private static Execution save(Home home, Path file) {
        return Execution.of("snapshot", "save", "--home", home.folder(), "--out", file);
    }

    private static long balanceAt(Home home) throws Exception {
        return RpcClient.of(Networks.url(home))
                .call("getBalance", PAYEE.toString())
                .asLong();
    }
}
