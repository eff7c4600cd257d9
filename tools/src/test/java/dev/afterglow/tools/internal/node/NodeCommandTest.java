package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Pieces;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What stops {@code node}, and what it says then. Should it run on instead, the timeout ends the test. */
@Timeout(300)
class NodeCommandTest {
    @TempDir
    Path folder;

    private Home home;

    @BeforeEach
    void init() throws IOException {
        home = Networks.init(folder, List.of(1), 20, 100, "--dev-accounts", 1).get(0);
    }

    @Test
    void aMissingJournalIsARefusal() throws Exception {
        Folders.delete(home.folder().resolve("journal"));
        assertStops(1, "refusing to sign", "is missing", "afterglow recover");
        assertThat(home.folder().resolve("journal")).doesNotExist();
    }

    @Test
    void aJournalThatLostItsLogIsARefusal() throws Exception {
        runTo(8);
        emptyLogsOf("journal");
        assertStops(1, "refusing to sign", "is damaged");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ledger", "ledger/state"})
    void aDamagedLedgerStopsTheNodeBeforeItSigns(String store) throws Exception {
        runTo(8);
        List<String> before = journal();
        emptyLogsOf(store);
        assertStops(1, store + " is damaged", "Move the folder 'ledger' aside");
        assertThat(journal()).isEqualTo(before);
    }

    @Test
    void aFalseRootProofStopsTheNode() throws Exception {
        runTo(8);
        changeRootProof(bytes -> {
            FinalityProof proof = ByteReader.parse(bytes, FinalityProof::read);
            proof.messages().forEach(attested -> attested.message().signature()[0] ^= 1);
            return ByteWriter.encode(proof, FinalityProof::write);
        });
        assertStops(1, "the stored root proof is false", "Move the folder 'ledger' aside");

        changeRootProof(bytes -> Arrays.copyOf(bytes, bytes.length / 2));
        assertStops(1, "is damaged", "Move the folder 'ledger' aside");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aBusyPortIsNamed(int offset) throws Exception {
        try (ServerSocket other =
                new ServerSocket(home.config().listen().getPort() + offset, 1, InetAddress.getLoopbackAddress())) {
            assertStops(2, "port " + other.getLocalPort(), "already in use", "config.toml");
        }
    }

    @Test
    void anEditedGenesisIsAnotherNetwork() throws Exception {
        Path genesis = home.folder().resolve("genesis.json");
        Files.writeString(genesis, Files.readString(genesis).replaceFirst("(\"slot_ms\" ?: )20", "$130"));
        assertStops(2, "belongs to network", "genesis.json");
    }

    @Test
    void aRunningNodeKeepsItsHomeAndStopsCleanlyUnderLoad() throws Exception {
        try (ProcessNetwork network = new ProcessNetwork(folder, List.of(home))) {
            network.start(0, home.folder(), 16_000, List.of());
            network.awaitCommitted(4);
            assertStops(2, "in use", "one node at a time");
            assertThat(Execution.of("recover", "--home", home.folder(), "--rpc", Networks.url(home))
                            .err())
                    .contains("in use");

            AtomicLong answered = new AtomicLong();
            List<Thread> clients = Stream.generate(() -> new Thread(() -> askUntilRefused(answered)))
                    .limit(3)
                    .toList();
            clients.forEach(Thread::start);
            network.await("clients to be served", () -> answered.get() > 30);
            long last = network.process(0).committed();
            network.stop(List.of(0));
            for (Thread client : clients) client.join();

            network.agreedChain(last);
            runTo(last + 8);
        }
    }

    private void askUntilRefused(AtomicLong answered) {
        RpcClient client = RpcClient.of(Networks.url(home));
        List<RpcClient.Call> reads = List.of(
                new RpcClient.Call("getBlock", List.of(2, Map.of("full", true))),
                new RpcClient.Call("getFinalityProof", List.of(1)),
                new RpcClient.Call("getSupply", List.of()));
        try {
            while (client.batch(reads).get(2).result().isNumber()) answered.incrementAndGet();
        } catch (IOException stopped) {
            // The node is gone, as the test wants.
        }
    }

    private void assertStops(int status, String... words) {
        Execution node = Execution.of("node", "--home", home.folder());
        assertThat(node.err()).contains(words).hasLineCount(1);
        assertThat(node.status()).isEqualTo(status);
    }

    private void runTo(long slot) throws Exception {
        try (Node node = Networks.start(home)) {
            Networks.await("slot " + slot, () -> node.chain().tip().slot() >= slot);
        }
    }

    private void emptyLogsOf(String store) throws IOException {
        try (Stream<Path> files = Files.list(home.folder().resolve(store))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".log")).toList()) Files.write(file, new byte[0]);
        }
    }

    private void changeRootProof(UnaryOperator<byte[]> change) {
        try (ChainStore chain =
                ChainStore.open(home.folder().resolve("ledger"), home.genesis().networkId())) {
            chain.proofs().putRoot(Pieces.of(change.apply(chain.proofs().root())));
        }
    }

    private List<String> journal() {
        try (SigningJournal journal = Networks.journalOf(home)) {
            return journal.entries().stream()
                    .map(entry -> HexFormat.of().formatHex(entry.message()))
                    .toList();
        }
    }
}
