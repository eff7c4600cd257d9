package dev.afterglow.tools.internal.testnet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.genesis.ChainSpecs;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.tools.internal.cli.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The testnet as a process of its own, with a process for each node. */
@Timeout(600)
class ProcessesTest {
    @TempDir
    Path dir;

    private Process testnet;
    private int basePort;

    private void start(String options) throws IOException {
        basePort = Ports.freeRange(8);
        List<String> command = new ArrayList<>(ChildJvm.command());
        command.addAll(List.of(
                "testnet",
                "--processes",
                "--json",
                "--dir",
                dir.resolve("net").toString(),
                "--base-port",
                Integer.toString(basePort)));
        command.addAll(List.of((options + " --winternitz 64 --batch-slots 16").split(" ")));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(dir.resolve("out").toFile())
                .redirectError(dir.resolve("err").toFile());
        // Short lives do not repay the optimizing compiler.
        builder.environment().put("AFTERGLOW_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
        testnet = builder.start();
    }

    @AfterEach
    void endWhatIsLeft() throws InterruptedException {
        testnet.descendants().forEach(ProcessHandle::destroyForcibly);
        testnet.destroyForcibly().waitFor();
    }

    private void awaitSlot(long slot) throws IOException, InterruptedException {
        RpcClient node = RpcClient.of("127.0.0.1:" + (basePort + 1));
        while (!Files.readString(dir.resolve("err")).contains("Ctrl-C")
                || node.call("getSlot").asLong() < slot) {
            assertThat(testnet.isAlive())
                    .as(Files.readString(dir.resolve("err")))
                    .isTrue();
            Thread.sleep(50);
        }
    }

    private JsonNode result() throws IOException, InterruptedException {
        assertThat(testnet.waitFor()).as(Files.readString(dir.resolve("err"))).isZero();
        return new ObjectMapper().readTree(dir.resolve("out").toFile()).at("/runs/0");
    }

    @Test
    void killingANodeUnderLoadLosesAndRepeatsNoTransfer() throws Exception {
        start("--tps 100 --slots 32 --slot-ms 100");
        awaitSlot(8);
        Matcher banner = Pattern.compile("(?m)^2 .*process (\\d+)").matcher(Files.readString(dir.resolve("err")));
        assertThat(banner.find()).isTrue();
        ProcessHandle.of(Long.parseLong(banner.group(1))).orElseThrow().destroyForcibly();

        JsonNode run = result();
        assertThat(run.path("agreement").asBoolean()).isTrue();
        assertThat(run.path("warnings").toString()).contains("node 2 stopped");
        assertThat(run.at("/submit_to_final_ms/p50").asDouble()).isPositive();
        assertThat(run.at("/offers/finalized").asLong())
                .isPositive()
                .isEqualTo(executedTransfers(Home.read(dir.resolve("net/node0"))));
    }

    /** Each transfer pays 1, so one that ran twice, or one that was lost, parts a balance from its nonce. */
    private static long executedTransfers(Home home) {
        Path ledger = home.folder().resolve(Node.LEDGER_FOLDER);
        try (ChainStore chain = ChainStore.open(ledger, home.genesis().networkId());
                BlockExecutor state = BlockExecutor.open(
                        ledger.resolve(Node.STATE_FOLDER),
                        chain,
                        new Accounts(),
                        home.genesis().applicationSettings(),
                        ChainSpecs.of(home.genesis()))) {
            long total = 0;
            for (int index = 0; index < Sizing.ACCOUNTS; index++) {
                Address account = DevelopmentAccounts.key(index).address();
                long nonce = AccountQueries.number(state.query(AccountQueries.nonce(account)));
                assertThat(AccountQueries.number(state.query(AccountQueries.balance(account))))
                        .isEqualTo(DevelopmentAccounts.BALANCE - nonce);
                total += nonce;
            }
            return total;
        }
    }

    @Test
    void aProcessIsKilledAndStartedAgainOnTheTimeline() throws Exception {
        Path faults = Files.writeString(dir.resolve("faults"), "0s delay 0 1\n0s restart 0");
        start("--nodes 1 --slot-ms 50 --slots 20 --faults " + faults);

        assertThat(result().path("agreement").asBoolean()).isTrue();
        String log = Files.readString(dir.resolve("net/node0/node.log"));
        assertThat(log.lines().filter(line -> line.contains("runs as process"))).hasSize(2);
        assertThat(log).as("only the second life ends in order").containsOnlyOnce("node 0 stops");
    }

    @Test
    void aSignalPrintsTheResult() throws Exception {
        start("--nodes 1 --slot-ms 20");
        awaitSlot(30);
        testnet.destroy();
        assertThat(result().path("finalized").asInt()).isPositive();
        assertThat(dir.resolve("net/node0/node.log")).content().contains("node 0 stops");
    }

    @Test
    void noNodeOutlivesAKilledTestnet() throws Exception {
        start("--nodes 1 --slot-ms 20");
        awaitSlot(1);
        ProcessHandle node = testnet.children().findAny().orElseThrow();
        try {
            testnet.destroyForcibly();
            // Where nothing reaps orphans, an ended one lingers as a process without a command.
            while (node.isAlive() && node.info().command().isPresent()) Thread.sleep(50);
            assertThat(dir.resolve("net/node0/node.log")).content().contains("node 0 stops");
        } finally {
            node.destroyForcibly();
        }
    }
}
