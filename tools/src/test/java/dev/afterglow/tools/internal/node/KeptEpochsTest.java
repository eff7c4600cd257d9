package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.client.Client;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open the first homes of genesis version 2. The archive holds the home of a validator that replaced
 * the only one in genesis, four proofs from its last epoch, and the facts below. Dev0 paid dev1 300 and a fee before the
 * change, and 50 and a fee after it. {@code scripts/write-kept-home} made it, and must not run once version 2 is released.
 */
@Timeout(300)
class KeptEpochsTest {
    private static final String ARCHIVE = "home-version-2.zip";
    private static final List<String> PROOFS =
            List.of("balance.json", "receipt.json", "checkpoint.json", "finality.json");

    @TempDir
    Path folder;

    private record Facts(String network, String firstTransfer, long tip, String stateHash, long epoch) {}

    @Test
    void aHomeThatCrossedAChangeOfValidatorsOpensWholeAndRunsOn() throws Exception {
        Archives.unpack(KeptEpochsTest.class.getResourceAsStream(ARCHIVE), folder);
        JsonNode facts =
                new ObjectMapper().readTree(folder.resolve("facts.json").toFile());
        long tip = facts.get("tip").asLong();
        Path genesis = folder.resolve("home/genesis.json");
        int port = Ports.freeRange(2);
        Home home = Home.read(
                folder.resolve("home"),
                new Launch(null, config -> config.withListen(local(port)).withHttp(HttpSettings.at(local(port + 1)))));

        assertThat(home.genesis().networkId()).hasToString(facts.get("network").asText());
        assertThat(home.genesis().identities()).doesNotContain(home.identity().publicIdentity());
        for (String proof : PROOFS) Federation.succeed("proof", "verify", "--genesis", genesis, folder.resolve(proof));
        try (SigningJournal journal = Networks.journalOf(home)) {
            assertThat(journal.floor().epoch()).isPositive();
            assertThat(journal.entries())
                    .anyMatch(entry -> entry.slot() == tip
                            && entry.epoch() == facts.get("epoch").asLong());
        }
        String url = "http://127.0.0.1:" + (port + 1);
        try (Node node = Networks.start(home)) {
            Networks.await(
                    "a handover",
                    () -> node.failure().isDone()
                            || node.execution().executor().sets().epoch()
                                    > facts.get("epoch").asLong());
            assertThat(node.failure()).isNotDone();
            assertThat(node.execution().executor().stateHash(tip))
                    .hasToString(facts.get("state_hash").asText());
            Federation.succeed("status", facts.get("first_transfer").asText(), "--genesis", genesis, "--rpc", url);
            pay(7, url);
            assertThat(Client.of(url).balance(DevelopmentAccounts.address(1)))
                    .isEqualTo(DevelopmentAccounts.BALANCE + 357);
            Federation.succeed("balance", "dev1", "--genesis", genesis, "--rpc", url);
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "afterglow.kept-home.folder", matches = ".+")
    void writeTheArchive() throws Exception {
        Path kept = Files.createDirectory(folder.resolve("kept"));
        try (Federation network = new Federation(folder, List.of("founder", "heir"))) {
            network.found(
                    List.of("founder"),
                    "--slot-ms",
                    50,
                    "--delta-ms",
                    100,
                    "--epoch-slots",
                    16,
                    "--winternitz",
                    64,
                    "--max-slices",
                    1,
                    "--dev-accounts",
                    2,
                    "--fee",
                    1);
            Node founder = network.start("founder", NodeSeam.NONE);
            Node heir = network.start("heir", NodeSeam.NONE);
            String first = pay(300, network.url("founder"));
            network.change("founder", "replace", network.file("founder"), network.file("heir"));
            network.awaitSet(List.of("heir"));
            long joined = heir.epoch().number();
            network.await(
                    "the founder's release",
                    () -> !founder.checkpoints().isNeeded() && heir.epoch().number() > joined);
            network.stop("founder");
            String second = pay(50, network.url("heir"));
            network.saveProofs("heir", heir.chain().tip().slot(), DevelopmentAccounts.address(1), second, kept);
            network.await(
                    "the middle of an epoch", () -> heir.execution().executor().appliedSlot() % 16 / 4 == 1);
            // Stops the signing first, so that the journal still holds the vote for the tip.
            heir.fail(new InterruptedException("the home is complete"));
            long tip = heir.execution().executor().appliedSlot();
            Facts facts = new Facts(
                    heir.chain().network().toString(),
                    first,
                    tip,
                    heir.execution().executor().stateHash(tip).toString(),
                    heir.epoch().number());
            try (PrintWriter file = new PrintWriter(Files.newBufferedWriter(kept.resolve("facts.json")))) {
                Json.print(file, facts);
            }
        }
        Files.move(folder.resolve("heir"), kept.resolve("home"));
        Archives.pack(kept, Path.of(System.getProperty("afterglow.kept-home.folder"), ARCHIVE));
    }

    private static String pay(long amount, String url) throws IOException {
        return Federation.succeed(
                        "transfer",
                        "--from",
                        "dev0",
                        "--to",
                        "dev1",
                        "--amount",
                        amount,
                        "--rpc",
                        url,
                        "--timeout",
                        200,
                        "--json")
                .json()
                .get("id")
                .asText();
    }

    private static InetSocketAddress local(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }
}
