package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open what 0.1.0 wrote, so the archive is never made again. It holds the home of a network of one
 * validator, two wallet keys, and the reply of {@code getFinalityProof}. Genesis gave Alice (Falcon-512) 1,000; she sent
 * Bob (ML-DSA-44) 300, he sent 50 back, and the node was stopped with SIGTERM. Only RocksDB's text logs are left out.
 */
@Timeout(300)
class KeptHomeTest {
    private static final String NETWORK = "9cd15a144dbaa86f7c51e9b4614b4295ad19c70a58686602bf871fc88bbfa916";
    private static final String FIRST_TRANSFER = "74f6095589a97719b4a6056b4279913a8587036b925d48cfe5e66a46ecba1320";
    private static final long PROVEN_SLOT = 28;
    private static final String PROVEN_HASH = "5485fbc17312eb4231de3a5244107f525d3c5ad144aee85978bd28a6506c9608";
    private static final String STATE_HASH = "0e9857c0c46ca6a099285b2c0edc73266c76beba8d1f374d33fd03167ff5e7fb";
    private static final long TIP = 44;

    @TempDir
    Path folder;

    private Home home;

    @BeforeEach
    void unpack() throws IOException {
        Archives.unpack(KeptHomeTest.class.getResourceAsStream("home-0.1.0.zip"), folder);
        int port = Ports.freeRange(2);
        Path config = folder.resolve("home/config.toml");
        Files.writeString(
                config,
                Pattern.compile(":2734([23])")
                        .matcher(Files.readString(config))
                        .replaceAll(match -> ":" + (port + Integer.parseInt(match.group(1)) - 2)));
        home = Home.read(folder.resolve("home"));
    }

    @Test
    void itsProofFileStillHolds() {
        Execution verify = Execution.of(
                "proof", "verify", "--genesis", folder.resolve("home/genesis.json"), folder.resolve("proof.json"));
        assertThat(verify.out()).contains(PROVEN_HASH);
        assertThat(verify.status()).isZero();
    }

    @Test
    void itsJournalAndChainAreReadWhole() throws Exception {
        Hash network = Hash.fromHex(NETWORK);
        assertThat(home.genesis().networkId()).isEqualTo(network);
        try (SigningJournal journal = SigningJournal.open(folder.resolve("home/journal"), network, 0);
                ChainStore chain = ChainStore.open(folder.resolve("home/ledger"), network)) {
            assertThat(chain.tip().slot()).isEqualTo(TIP);
            assertThat(journal.floorIn(0)).isBetween(TIP - Window.SLOTS, TIP);
            assertThat(journal.entries().stream().map(entry -> ByteReader.parse(entry.message(), Statement::read)))
                    .contains(
                            new Statement(Kind.NOTAR, TIP, 0, chain.tip().hash()),
                            Statement.windowEndingAt(Window.lastSlot(TIP)));
            ProofChecker checker = home.genesis().proofChecker(0, home.genesis().roster());
            assertThat(checker.checkRoot(ByteReader.parse(chain.proofs().root(), FinalityProof::read)))
                    .isEqualTo(Finality.FAST);
            assertThat(checker.checkFinality(
                            ByteReader.parse(chain.proofs().finalityAtOrAfter(1).proof(), FinalityProof::read)))
                    .isEqualTo(Finality.FAST);
        }
    }

    @Test
    void itsChainGoesOnWithItsBalancesAndKeys() throws Exception {
        String url = Networks.url(home);
        RpcClient client = RpcClient.of(url);
        try (Node node = Networks.start(home)) {
            Networks.await(
                    "a new block",
                    () -> node.failure().isDone() || node.chain().tip().slot() > TIP);
            assertThat(node.failure()).isNotDone();
            assertThat(client.call("getBlock", PROVEN_SLOT).path("hash").asText())
                    .isEqualTo(PROVEN_HASH);
            assertThat(client.call("getStateHash", PROVEN_SLOT).asText()).isEqualTo(STATE_HASH);
            assertThat(client.call("getTransaction", FIRST_TRANSFER)
                            .at("/transfer/memo")
                            .asText())
                    .isEqualTo("first");

            Path alice = folder.resolve("alice.key");
            Path bob = folder.resolve("bob.key");
            Execution transfer = Execution.of(
                    "transfer", "--rpc", url, "--from", alice, "--to", bob, "--amount", 7, "--timeout", 200);
            assertThat(transfer.status()).as(transfer.err()).isZero();
            assertThat(Execution.of("balance", "--rpc", url, alice).out().strip())
                    .isEqualTo("743");
            assertThat(Execution.of("balance", "--rpc", url, bob).out().strip()).isEqualTo("257");
        }
    }
}
