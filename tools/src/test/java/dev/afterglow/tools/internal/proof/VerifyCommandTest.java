package dev.afterglow.tools.internal.proof;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.driver.ScheduledKeys;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkFolder;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks what real nodes served, after they have stopped. */
class VerifyCommandTest {
    private static final String OTHER_HASH = "ab".repeat(Hash.BYTES);
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    static Path folder;

    private static Path genesis;
    private static ObjectNode proof;
    private static JsonNode evidence;

    @BeforeAll
    @Timeout(180)
    static void fetchFromANetwork() throws Exception {
        List<Home> homes = NetworkFolder.create(folder.resolve("net"), plan());
        genesis = folder.resolve("net").resolve(GenesisFile.NAME);
        List<Node> nodes = new ArrayList<>();
        try {
            for (Home home : homes) {
                nodes.add(home.open(NodeSeam.NONE));
            }
            nodes.forEach(Node::start);
            Node node = nodes.get(0);
            while (node.chain().committedHeaders(1, Long.MAX_VALUE, 3).size() < 3) {
                Thread.sleep(10);
            }
            node.chain().evidence().put(0, 1, 3, ByteWriter.encode(conflictingVotes(homes.get(1)), Evidence::write));
            RpcClient client = new RpcClient(URI.create(
                    "http://127.0.0.1:" + node.httpAddress().orElseThrow().getPort()));
            proof = (ObjectNode) client.call(
                    "getFinalityProof", node.chain().nextCommitted(0).slot());
            evidence = client.call("getEvidence");
        } finally {
            nodes.forEach(Node::close);
        }
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true"})
    void aProofHoldsBareOrInItsReplyHoweverItWasSaved(String encoding, boolean mark) throws IOException {
        JsonNode reply =
                JSON.createObjectNode().put("jsonrpc", "2.0").put("id", 1).set("result", proof);
        for (JsonNode content : List.of(proof, reply)) {
            Execution run = verify(
                    genesis, ((mark ? "\uFEFF" : "") + content.toPrettyString()).getBytes(Charset.forName(encoding)));
            assertThat(run.status()).as(run.err()).isZero();
            assertThat(run.out()).startsWith("Valid").contains(proof.get("hash").asText());
        }
    }

    @Test
    void anOldProofOfEachTypeHoldsAndShowsItsAge() throws IOException {
        JsonNode vectors = JSON.readTree(Path.of("../docs/test-vectors.json").toFile());
        Path network = Files.writeString(
                folder.resolve("published.json"),
                vectors.at("/networks/1/genesis").toString());
        ObjectNode weak = vectors.at("/proofs/checkpoint").deepCopy();
        weak.withArray("/checkpoint/signatures").remove(0);

        Execution all = verify(
                network,
                utf8(JSON.createArrayNode()
                        .addAll(vectors.get("proofs").valueStream().toList())
                        .toString()));
        assertThat(all.out().lines()).hasSize(vectors.get("proofs").size()).allMatch(line -> line.startsWith("Valid"));
        assertThat(all.out())
                .containsPattern("has the value 0x34 .* It dates from 2023-11-14T22:13:28.400Z, \\d+ days ago");
        assertFails(verify(network, utf8(weak.toString())), 1, "too little stake");
        JsonNode lenient = Execution.of(
                        "proof", "verify", "--weak", "--json", "--genesis", network, folder.resolve("proof.json"))
                .json();
        assertThat(lenient.get("valid").asBoolean()).isTrue();
        assertThat(lenient.at("/proofs/0/time_ms")).isEqualTo(weak.at("/checkpoint/time"));
    }

    @Test
    void aChangedHashIsNamed() throws IOException {
        assertFalse(changed(copy -> copy.put("hash", OTHER_HASH)), "wrong hash");
        assertFalse(proof.toString().replace(proof.get("hash").asText(), OTHER_HASH), "wrong hash");
        assertFalse(changed(copy -> copy.withObject("/headers/1").put("contentHash", OTHER_HASH)), "wrong hash");
        assertFalse(
                changed(copy ->
                        copy.get("messages").findParent("hash").withObject("").put("hash", OTHER_HASH)),
                "wrong hash");
    }

    @Test
    void aChangedSlotIsNamed() throws IOException {
        assertFalse(changed(copy -> copy.put("slot", copy.get("slot").asLong() + 1)), "wrong slot");
        assertFalse(changed(copy -> copy.withObject("/messages/0").put("slot", 9999)), "wrong slot");
    }

    @Test
    void aChangedSignerOrSignatureIsNamed() throws IOException {
        int signer = proof.at("/messages/0/signer").asInt();
        assertFalse(changed(copy -> copy.withObject("/messages/0").put("signer", (signer + 1) % 4)), "wrong signer");
        assertFalse(changed(copy -> copy.withObject("/messages/0").put("signer", 4)), "wrong signer");
        assertFalse(
                changed(copy -> copy.withObject("/messages/0").put("signature", "AAAA")), "wrong signer or signature");
        assertFalse(changed(copy -> copy.withArray("batchSignatures").set(0, "")), "wrong signer or signature");
        assertFalse(changed(copy -> copy.withArray("messages").add(copy.at("/messages/0"))), "wrong signer");
    }

    @Test
    void tooLittleStakeIsNamed() throws IOException {
        assertFalse(changed(copy -> copy.putArray("messages").add(proof.at("/messages/0"))), "too little stake");
        assertFalse(changed(copy -> copy.putArray("messages")), "too little stake");
    }

    @Test
    void anotherNetworkIsNamedAndRelabellingDoesNotHelp() throws IOException {
        Home other = NetworkFolder.create(folder.resolve("other"), plan()).get(0);
        Path otherGenesis = other.folder().resolve(GenesisFile.NAME);
        assertFails(verify(otherGenesis, utf8(proof.toString())), 1, "wrong network");
        String relabelled =
                changed(copy -> copy.put("network", other.genesis().networkId().toString()));
        assertFails(verify(otherGenesis, utf8(relabelled)), 1, "wrong set");
        ObjectNode withItsSet = (ObjectNode) JSON.readTree(relabelled);
        withItsSet.set("validators", JSON.readTree(otherGenesis.toFile()).get("validators"));
        assertFails(verify(otherGenesis, utf8(withItsSet.toString())), 1, "did not sign");
    }

    @Test
    void evidenceConvictsOnlyTheOneWhoSignedBothVotes() throws IOException {
        Execution run = verify(genesis, utf8(evidence.toString()));
        assertThat(run.out()).as(run.err()).startsWith("Valid: validator 1 cast conflicting votes in slot 3");
        assertFalse(evidence.toString().replace("\"validator\":1", "\"validator\":2"), "wrong signer");
        assertFalse(
                evidence.toString()
                        .replace("\"validator\":1", "\"validator\":2")
                        .replace("\"signer\":1", "\"signer\":2"),
                "did not sign");
        ObjectNode twice = evidence.get(0).deepCopy();
        twice.withArray("messages").set(1, twice.at("/messages/0"));
        assertFalse(twice.toString(), "do not conflict");
    }

    @Test
    void anUnreadableFileIsWrongInput() throws IOException {
        assertUnreadable(proof.toString().substring(0, 500), "line 1");
        assertUnreadable(changed(copy -> copy.put("version", 3)), "format 3 is unknown");
        assertUnreadable(changed(copy -> copy.put("note", "x")), "'note' is unknown");
        assertUnreadable(
                changed(copy -> copy.withObject("/messages/0").remove("path")), "'messages[0].path' is missing");
        assertUnreadable(proof.toString().replaceFirst("\\{", "{\"slot\":7,"), "Duplicate");
        assertUnreadable("{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":null}", "skipped or not final");
        assertUnreadable("{\"jsonrpc\":\"2.0\",\"id\":1,\"error\":{\"code\":1,\"message\":\"busy\"}}", "busy");
        assertUnreadable("[]", "no proof");
        assertUnreadable("{\"version\":1e99999999999}", "exponent is out of range");
        assertFails(
                Execution.of("proof", "verify", "--genesis", genesis, folder.resolve("absent.json")),
                2,
                "no such file");
    }

    private static NetworkPlan plan() throws IOException {
        Genesis.Tuning tuning = new Genesis.Tuning(Scheme.WOTS, 64, 50, 100, 16, 2);
        return new NetworkPlan(
                ValidatorSet.equal(4),
                NetworkPlan.onLoopback(4, Ports.freeRange(8)),
                1,
                tuning,
                tuning.usualRules(System.currentTimeMillis(), 4),
                "accounts",
                Map.of(),
                null,
                null);
    }

    /** Signs as a validator without a journal would. */
    private static Evidence conflictingVotes(Home home) throws InterruptedException {
        ScheduledKeys keys = new ScheduledKeys(
                home.genesis().keySchedule(), home.genesis().identities(), home.validator(), home.identity(), 1);
        keys.accept(keys.generate(0, () -> {}));
        Function<Statement, Attested> sign = vote -> keys.attest(new Signed(home.validator(), vote, keys.sign(vote)));
        return new Evidence(
                0,
                sign.apply(new Statement(Kind.NOTAR, 3, 0, Hash.fromHex(OTHER_HASH))),
                sign.apply(new Statement(Kind.SKIP, 3, 0, Hash.ZERO)));
    }

    private static String changed(Consumer<ObjectNode> change) {
        ObjectNode copy = proof.deepCopy();
        change.accept(copy);
        return copy.toString();
    }

    private static void assertFalse(String text, String cause) throws IOException {
        assertFails(verify(genesis, utf8(text)), 1, cause);
    }

    private static void assertUnreadable(String text, String cause) throws IOException {
        assertFails(verify(genesis, utf8(text)), 2, cause);
    }

    private static void assertFails(Execution run, int status, String cause) {
        assertThat(run.err()).contains(cause);
        assertThat(run.status()).isEqualTo(status);
        assertThat(run.out()).isEmpty();
    }

    private static Execution verify(Path genesisFile, byte[] content) throws IOException {
        return Execution.of(
                "proof", "verify", "--genesis", genesisFile, Files.write(folder.resolve("proof.json"), content));
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
