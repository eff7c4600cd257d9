package dev.afterglow.consensus.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.accounts.Account;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.accounts.SetChange;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Against real nodes whose set has changed, and against a stand-in that bends their answers. */
@Timeout(180)
class LightClientTest {
    private static final byte[] RICH = DevelopmentAccounts.address(1).bytes();
    private static final byte[] UNUSED = DevelopmentAccounts.address(99).bytes();

    private static TestNetwork nodes;
    private static Client node;
    private static Path genesis;
    private static TransactionStatus removal;
    private static HttpServer standIn;

    /** Turns a call into the stand-in's reply. */
    private static volatile UnaryOperator<ObjectNode> answer = LightClientTest::relay;

    /** Validator 1 is removed, serves until it may stop, and stops. */
    @BeforeAll
    static void outliveAValidator(@TempDir Path folder) throws Exception {
        Map<String, String> settings = new HashMap<>(DevelopmentAccounts.settings(2, false));
        settings.put(Accounts.AUTHORITY, DevelopmentAccounts.address(0).toString());
        nodes = new TestNetwork(
                folder,
                2,
                new Genesis.Tuning(Scheme.WOTS, 64, 30, 200, 8, 2),
                "accounts",
                settings,
                plain -> plain.withRules(new ChainRules(System.currentTimeMillis(), 10_000, 4, 8)));
        nodes.open(0, nodes.config(0).withHttp(ServedNetwork.ANY_PORT), NodeSeam.NONE)
                .start();
        nodes.start(1);
        node = Client.of(
                "127.0.0.1:" + nodes.node(0).httpAddress().orElseThrow().getPort());
        genesis = Files.writeString(folder.resolve("genesis.json"), GenesisFile.text(nodes.genesis()));
        Hash leaver = Hash.fromHex(nodes.genesis().roster().members().get(1).id());
        removal = node.send(
                DevelopmentAccounts.key(0)
                        .sign(nodes.genesis().networkId().toBytes(), 0, new SetChange.Remove(leaver).toBytes()),
                Duration.ofMinutes(1));
        nodes.await("the leaver's release", () -> !nodes.node(1).checkpoints().isNeeded());
        nodes.stop(1);

        standIn = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        standIn.createContext("/", exchange -> {
            try (exchange) {
                byte[] reply = StrictJson.write(answer.apply(
                        (ObjectNode) StrictJson.read(exchange.getRequestBody().readAllBytes())));
                exchange.sendResponseHeaders(200, reply.length);
                exchange.getResponseBody().write(reply);
            }
        });
        standIn.start();
    }

    @AfterAll
    static void stop() {
        nodes.close();
        standIn.stop(0);
    }

    private static ObjectNode relay(ObjectNode call) {
        try {
            Object[] params = call.get("params").valueStream().toArray();
            return StrictJson.object()
                    .set("result", node.rpc().call(call.get("method").asText(), params));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static LightClient through(UnaryOperator<ObjectNode> bent) throws IOException {
        answer = bent;
        return LightClient.of(Client.of("127.0.0.1:" + standIn.getAddress().getPort()), genesis);
    }

    private static LightClient givenAlways(String proof) throws IOException {
        return through(call -> StrictJson.object().set("result", ServedNetwork.parse(proof)));
    }

    @Test
    void trueAnswersAreFollowedFromGenesisAcrossTheLink() throws IOException {
        LightClient light = LightClient.of(node, genesis);
        long present = node.status().appliedSlot();

        Proven<Optional<byte[]>> rich = light.value(RICH);
        Proven<Optional<byte[]>> unused = light.value(UNUSED);

        assertThat(Account.decode(rich.answer().orElseThrow()).balance()).isEqualTo(DevelopmentAccounts.BALANCE);
        assertThat(rich.slot()).isGreaterThanOrEqualTo(present);
        assertThat(rich.age()).isBetween(Duration.ZERO, Duration.ofMinutes(3));
        assertThat(ServedNetwork.parse(rich.proof()).get("links")).hasSize(1);
        assertThat(unused.answer()).isEmpty();
        assertThat(ServedNetwork.parse(unused.proof()).get("links")).isEmpty();
        assertThat(light.receipt(Hash.ZERO.toString())).isEmpty();
        for (long slot : new long[] {0, removal.slot().orElseThrow(), rich.slot()}) {
            assertThat(LightClient.of(node, genesis)
                            .blockHash(slot)
                            .orElseThrow()
                            .answer())
                    .isEqualTo(node.block(slot).orElseThrow().hash());
        }
    }

    @Test
    void anOldReceiptIsProvenEvenToAClientThatTrustsOnlyTheNewSet() throws IOException {
        LightClient fromGenesis = LightClient.of(node, genesis);
        String trusted = fromGenesis.checkpoint().orElseThrow().proof();

        Proven<ProvenReceipt> old = fromGenesis.receipt(removal.id()).orElseThrow();
        Proven<ProvenReceipt> again =
                LightClient.of(node, genesis, trusted).receipt(removal.id()).orElseThrow();

        assertThat(old.answer().succeeded()).isTrue();
        assertThat(old.answer().slot()).isEqualTo(removal.slot().orElseThrow());
        assertThat(again.answer()).isEqualTo(old.answer());
        assertThat(again.time()).isEqualTo(old.time());
        assertThat(ServedNetwork.parse(again.proof()).at("/checkpoint/validators"))
                .hasSize(1);
        assertThatThrownBy(() -> LightClient.of(node, genesis, old.proof()))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aTrueProofOfSomethingElseIsRefused() throws IOException {
        String absence = LightClient.of(node, genesis).value(UNUSED).proof();
        String receipt = LightClient.of(node, genesis)
                .receipt(removal.id())
                .orElseThrow()
                .proof();
        String block = LightClient.of(node, genesis)
                .blockHash(removal.slot().orElseThrow())
                .orElseThrow()
                .proof();

        assertThat(givenAlways(absence).value(UNUSED).answer()).isEmpty();
        assertFalse(() -> givenAlways(absence).value(RICH), "wrong key");
        assertFalse(() -> givenAlways(absence).receipt(removal.id()), "wrong type");
        assertFalse(() -> givenAlways(receipt).receipt(Hash.ZERO.toString()), "wrong transaction");
        assertFalse(() -> givenAlways(block).blockHash(removal.slot().orElseThrow() + 1), "wrong slot");
        assertFalse(() -> givenAlways("null").value(RICH), "null");
    }

    @Test
    void aBentProofIsRefused() throws IOException {
        ObjectNode proof = (ObjectNode)
                ServedNetwork.parse(LightClient.of(node, genesis).value(RICH).proof());
        ObjectNode unsigned = proof.deepCopy();
        unsigned.withArray("/links/0/signatures").removeAll();

        assertFalse(
                () -> givenAlways(proof.deepCopy().put("value", "AQA=").toString())
                        .value(RICH),
                "wrong value");
        assertFalse(
                () -> givenAlways(proof.deepCopy().putNull("value").toString()).value(RICH), "wrong value");
        assertFalse(() -> givenAlways(unsigned.toString()).value(RICH), "too little stake");
    }

    @Test
    void linksAreFetchedApartWhenAProofCannotHoldThem() throws IOException {
        LightClient light = through(call -> {
            if (call.at("/params/1/linksAfter").asLong(-1) != 0) {
                return relay(call);
            }
            return StrictJson.object()
                    .set(
                            "error",
                            StrictJson.object()
                                    .put("code", RpcException.OVER_LIMIT)
                                    .put("message", "too many"));
        });

        assertThat(light.value(RICH).answer()).isPresent();
    }

    private static void assertFalse(ThrowingCallable call, String reason) {
        assertThatThrownBy(call).isInstanceOf(FalseProofException.class).hasMessageContaining(reason);
    }
}
