package dev.afterglow.tools.internal.testnet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
class TestnetCommandTest {
    @TempDir
    Path dir;

    private static Execution testnet(String options) {
        return Execution.of((Object[]) ("testnet " + options).split(" "));
    }

    private static JsonNode runs(String options) throws IOException {
        Execution execution = testnet("--json --base-port 0 " + options);
        assertThat(execution.status()).as(execution.err()).isZero();
        return execution.json().path("runs");
    }

    @Test
    void measuresEachSchemeInTurn() throws IOException {
        JsonNode runs = runs("--slots 12 --slot-ms 60 --batch-slots 16 --scheme wots,wots-full --geo");
        assertThat(runs).hasSize(2).allSatisfy(run -> {
            assertThat(run.path("slots").asInt()).isEqualTo(12);
            assertThat(run.path("finalized").asInt()).isPositive();
            assertThat(run.path("agreement").asBoolean()).isTrue();
            assertThat(run.path("max_datagram_bytes").asInt()).isBetween(600, 1_160);
            assertThat(run.at("/latency_ms_by_stake/p100").asDouble())
                    .as("across the world")
                    .isGreaterThan(20);
        });
        assertThat(runs.at("/0/vote_bytes_per_peer_per_slot").asDouble())
                .isBetween(600.0, runs.at("/1/vote_bytes_per_peer_per_slot").asDouble());
    }

    @Test
    void saysWhyNothingFinalized() {
        Execution execution = testnet("--base-port 0 --crash 50 --slot-ms 20 --batch-slots 8");
        assertThat(execution.status()).isOne();
        assertThat(execution.err()).contains("only 50.0% of stake is running");
    }

    @Test
    void agreesDespiteAByzantineNodeAndShowsEvidence() throws IOException {
        JsonNode run = runs("--nodes 6 --byzantine 19 --slots 24 --slot-ms 50 --winternitz 64 --epoch-slots 16")
                .get(0);
        assertThat(run.path("agreement").asBoolean()).isTrue();
        assertThat(run.path("evidence").asInt()).isPositive();
        assertThat(run.path("notes").toString()).contains("evidence against validator");
    }

    @Test
    void resumesAKeptNetworkOnlyAsItIs() throws IOException {
        runs("--dir " + dir + " --nodes 2 --slots 2 --slot-ms 30 --batch-slots 8 --seed 5 --geo --genesis-version 1");
        String genesis = Files.readString(dir.resolve("genesis.json"));
        assertThat(GenesisFile.read(dir.resolve("genesis.json")).version()).isEqualTo(1);

        Execution resumed = testnet("--base-port 0 --slots 2 --dir " + dir);
        assertThat(resumed.status()).as(resumed.err()).isZero();
        assertThat(resumed.out())
                .containsPattern("Resumed +after slot [1-9]\\d")
                .contains("30 ms", "seed 5", "modelled from distance");

        for (String other : List.of(
                "--nodes 3",
                "--scheme falcon-512",
                "--seed 1",
                "--genesis-version 2",
                "--app other",
                "--dev-accounts 3",
                "--reset --winternitz 16")) {
            assertThat(testnet("--dir " + dir + " " + other).status()).as(other).isEqualTo(2);
        }
        assertThat(dir.resolve("genesis.json")).hasContent(genesis);

        runs("--dir " + dir + " --reset --nodes 1 --slots 1 --slot-ms 20 --epoch-slots 8 --seed 5");
        assertThat(dir.resolve("node1")).doesNotExist();
        assertThat(GenesisFile.read(dir.resolve("genesis.json")).version()).isEqualTo(2);

        JsonNode acrossEpochs =
                runs("--dir " + dir + " --slots 20 --followers 1").get(0);
        assertThat(acrossEpochs.path("finalized").asInt()).isGreaterThan(8);
        assertThat(dir.resolve("follower0/ledger")).exists();
        assertThat(testnet("--dir " + dir + " --epoch-slots 16").err()).contains("has --epoch-slots 8");
    }

    @Test
    void aTakenPortIsWrongInput() throws IOException {
        int base = Ports.freeRange(8);
        try (ServerSocket taken = new ServerSocket(base + 3, 1, InetAddress.getLoopbackAddress())) {
            Execution execution = testnet("--base-port " + base + " --dir " + dir.resolve("net"));
            assertThat(execution.status()).isEqualTo(2);
            assertThat(execution.err()).hasLineCount(1).contains("port " + taken.getLocalPort(), "--base-port");
            assertThat(dir).isEmptyDirectory();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--winternitz 32 | a datagram has room for 1120",
                "--nodes 300 | at most 256 nodes",
                "--base-port 65530 | --base-port must be",
                "--reset | needs --dir",
                "--tps -1 | --tps must be",
                "--tps 10 --dev-accounts 1 | at least 3 development accounts",
                "--app-jar missing.jar | missing.jar: no such file"
            })
    void aSenselessOptionGetsOneLine(String options, String cause) {
        Execution execution = testnet(options);
        assertThat(execution.status()).isEqualTo(2);
        assertThat(execution.err()).hasLineCount(1).contains(cause);
    }
}
