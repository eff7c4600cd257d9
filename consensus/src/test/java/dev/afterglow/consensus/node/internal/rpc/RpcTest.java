package dev.afterglow.consensus.node.internal.rpc;

import static dev.afterglow.consensus.node.internal.ServedNetwork.parse;
import static dev.afterglow.consensus.node.internal.ServedNetwork.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.Programs;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.proof.ClaimChecker;
import dev.afterglow.consensus.node.internal.proof.ProofJson;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The methods, on four real nodes. Each test that pays has an account of its own. */
class RpcTest {
    private static ServedNetwork network;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        network = new ServedNetwork(folder, 4).startAll();
        network.nodes().awaitCommitted(6);
    }

    @AfterAll
    static void stop() {
        network.close();
    }

    @Test
    void aTransferIsFinalAfterOneCallAndEveryNodeShowsIt() throws Exception {
        byte[] transfer = network.transfer(0, 3, 70, 0, "rent");
        JsonNode status = network.sendAndWait(0, transfer);
        assertThat(status.get("status").asText()).isEqualTo("finalized");
        long slot = status.get("slot").asLong();
        network.awaitApplied(2, slot);

        assertThat(network.call(2, "getBalance", addressOf(0)).asLong()).isEqualTo(DevelopmentAccounts.BALANCE - 70);
        assertThat(network.call(2, "getNonce", addressOf(0)).asLong()).isEqualTo(1);
        assertThat(network.call(2, "getBlock", slot).get("transactions")).contains(status.get("id"));
        assertThat(network.call(2, "getBlock", slot, Map.of("full", true))
                        .get("transactions")
                        .get(status.get("index").asInt())
                        .get("data")
                        .binaryValue())
                .isEqualTo(transfer);
        assertThat(network.call(2, "getTransaction", status.get("id"))
                        .at("/transfer/memo")
                        .asText())
                .isEqualTo("rent");
        assertThat(network.call(2, "getStateHash", slot))
                .isEqualTo(network.call(0, "getStateHash", slot))
                .isInstanceOf(TextNode.class);
        assertThat(network.call(2, "query", AccountQueries.supply()).binaryValue())
                .asString()
                .isEqualTo(network.call(2, "getSupply").asText());
        assertRefused(transfer, "replayed");
    }

    @Test
    void aSenderLearnsWhyATransferIsRefused() {
        byte[] forged = network.transfer(1, 3, 1, 0, "");
        forged[forged.length - 100] ^= 1;
        assertRefused(forged, "forged");
        assertRefused(network.transfer(1, 3, Long.MAX_VALUE, 0, ""), "overdrawn");
        assertRefused(new byte[] {1, 2, 3}, "unreadable");
    }

    @Test
    void aWaitEndsAtItsTimeoutWithTheTransactionStillPending() {
        JsonNode status = network.call(
                1, "sendTransaction", network.transfer(2, 3, 1, 5, ""), Map.of("wait", true, "timeoutMs", 50));
        assertThat(status.get("status").asText()).isEqualTo("pending");
        assertThat(network.call(1, "getTransaction", status.get("id"))).isEqualTo(status);
    }

    @Test
    void airdropsAtDifferentNodesAreEachPaidOnce() throws Exception {
        String address = addressOf(9);
        List<CompletableFuture<JsonNode>> drops = IntStream.range(0, 4)
                .mapToObj(node -> CompletableFuture.supplyAsync(
                        () -> network.call(node, "requestAirdrop", address, 5), task -> new Thread(task).start()))
                .toList();
        for (CompletableFuture<JsonNode> drop : drops) {
            assertThat(drop.get().get("status").asText()).as("%s", drop.get()).isEqualTo("finalized");
            network.awaitApplied(0, drop.get().get("slot").asLong());
        }
        assertThat(network.call(0, "getBalance", address).asLong()).isEqualTo(20);
    }

    @Test
    void everyCommittedBlockHasAProofAndNoOtherSlotHas() {
        ClaimChecker checker = new ClaimChecker(network.nodes().genesis());
        for (int slot = 0; slot <= 6; slot++) {
            JsonNode block = network.call(1, "getBlock", slot);
            JsonNode proof = network.call(1, "getFinalityProof", slot);
            assertThat(proof.path("hash")).isEqualTo(block.path("hash"));
            if (!block.isNull()) {
                assertThat(checker.check(ProofJson.read(proof).get(0))).matches(ClaimChecker.Finding::holds);
            }
        }
        assertThat(network.call(1, "getBlock", 1_000_000).isNull()).isTrue();
        assertThat(network.call(1, "getFinalityProof", 1_000_000).isNull()).isTrue();
        assertThat(network.call(1, "getEvidence")).isEmpty();
    }

    @Test
    void theStatusDescribesTheNodeAndItsPeers() throws Exception {
        network.nodes()
                .await(
                        "all links",
                        () -> network.call(3, "getStatus").get("peers").asInt() == 3);
        JsonNode status = network.call(3, "getStatus");
        assertThat(status.get("network").asText())
                .isEqualTo(network.nodes().genesis().networkId().toString());
        assertThat(status.get("validator").asInt()).isEqualTo(3);
        assertThat(status.get("faucet").asBoolean()).isTrue();
        assertThat(network.call(3, "getSlot").asLong())
                .isGreaterThanOrEqualTo(status.get("slot").asLong());
        assertThat(network.call(3, "getValidators"))
                .hasSize(4)
                .allMatch(validator -> validator.get("stake").isTextual());
        network.nodes()
                .await(
                        "a strong certificate's time",
                        () -> network.call(3, "getRecentSlots").findValues("strongMs").stream()
                                .anyMatch(JsonNode::isNumber));
        network.nodes().await("health", () -> network.get(3, "/health").statusCode() == 200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                                                      | -32700
            {'jsonrpc':                                                             | -32700
            {'jsonrpc':'2.0','id':1,'method':'getSlot'} x                           | -32700
            {'jsonrpc':'2.0','id':1,'method':'getSlot','method':'getBlock'}         | -32700
            [[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]                                     | -32700
            {'jsonrpc':'2.0','id':1e99999999999,'method':'getSlot'}                 | -32700
            []                                                                      | -32600
            7                                                                       | -32600
            {'id':1,'method':'getSlot'}                                             | -32600
            {'jsonrpc':'2.0','id':[],'method':'getSlot'}                            | -32600
            {'jsonrpc':'2.0','id':1,'method':'getslot'}                             | -32601
            {'jsonrpc':'2.0','id':1,'method':'getSlot','params':[1]}                | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock'}                            | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock','params':[-1]}              | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock','params':[1.5]}             | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock','params':[100e2147483647]}  | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock','params':{'spot':1}}        | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBlock','params':[1,{'ful':true}]}  | -32602
            {'jsonrpc':'2.0','id':1,'method':'getBalance','params':['ag00']}        | -32602
            {'jsonrpc':'2.0','id':1,'method':'sendTransaction','params':['*']}      | -32602
            {'jsonrpc':'2.0','id':1,'method':'query','params':['eA==']}             | -32001
            {'jsonrpc':'2.0','id':1,'method':'slotSubscribe'}                       | -32004
            """)
    void aMistakeGetsItsCode(String body, int code) {
        assertThat(parse(network.post(0, body.replace('\'', '"')).body())
                        .at("/error/code")
                        .asInt())
                .isEqualTo(code);
    }

    @Test
    void aBatchAnswersAllButNotificationsAndIsBounded() {
        String notification = "{\"jsonrpc\":\"2.0\",\"method\":\"getSlot\"}";
        JsonNode replies = parse(network.post(0, "[" + request("getBlock", 0) + "," + notification + ",1]")
                .body());
        assertThat(replies).hasSize(2);
        assertThat(replies.at("/0/result/slot").asInt(-1)).isZero();
        assertThat(replies.at("/1/error/code").asInt()).isEqualTo(-32600);
        assertThat(network.post(0, notification).statusCode()).isEqualTo(204);
        assertThat(parse(network.post(
                                0, Collections.nCopies(256, request("getSlot")).toString())
                        .body()))
                .hasSize(256);
        assertThat(network.post(0, Collections.nCopies(257, request("getSlot")).toString())
                        .body())
                .contains("-32600");
    }

    @Test
    @Timeout(120)
    void aSubscriberHearsOfEachBlockInTurn() throws Exception {
        try (TestSocket socket = new TestSocket(network, 0)) {
            JsonNode subscription = socket.call("slotSubscribe");

            JsonNode first = socket.next(subscription);
            assertThat(socket.next(subscription).get("parentSlot")).isEqualTo(first.get("slot"));
            assertThat(socket.call("slotUnsubscribe", subscription).asBoolean()).isTrue();
        }
    }

    @Test
    void eachNodeCountsForItself() {
        String metrics = network.get(1, "/metrics").body();
        assertThat(metrics)
                .containsPattern("(?m)^afterglow_finalized_slot [1-9]")
                .containsPattern("afterglow_certificates_total\\{type=\"notar\",strength=\"weak\",} [1-9]")
                .containsPattern("afterglow_sync_seconds_count [1-9]")
                .containsPattern("afterglow_sent_bytes_total\\{traffic=\"reliable\",} [1-9]")
                .contains("afterglow_keys_left_slots", "afterglow_link_drops_total", "jvm_memory_bytes_used");
        network.reply(3, "sendTransaction", new byte[] {0});
        assertThat(network.get(3, "/metrics").body()).containsPattern("event=\"refused\",} [1-9]");
        assertThat(network.get(1, "/metrics").body()).contains("event=\"refused\",} 0.0");
    }

    @Test
    void grafanaAndTheAlertsNameOnlyMetricsThatExist() throws IOException {
        String metrics = network.get(0, "/metrics").body();
        String dashboard = Files.readString(Path.of("../monitoring/grafana-dashboard.json"))
                + Files.readString(Path.of("../monitoring/alerts.yml"));
        assertThat(Pattern.compile("(afterglow|jvm|process)_\\w+")
                        .matcher(dashboard)
                        .results()
                        .map(name -> "\n" + name.group()))
                .isNotEmpty()
                .allMatch(metrics::contains);
    }

    @Test
    void promtoolAcceptsTheMetricsAndTheScrapeFile(@TempDir Path folder) throws Exception {
        String promtool = Programs.find("afterglow.requirePromtool", "promtool").toString();
        File metrics = Files.writeString(
                        folder.resolve("metrics.txt"),
                        network.get(0, "/metrics").body())
                .toFile();
        assertSucceeds(new ProcessBuilder(promtool, "check", "metrics").redirectInput(metrics));
        assertSucceeds(new ProcessBuilder(promtool, "check", "config", "../monitoring/prometheus.yml"));
    }

    @Test
    void parametersMayBeNamedOrNull() {
        String named = "{'jsonrpc':'2.0','id':1,'method':'getBlock','params':{'options':{'full':true},'slot':0}}";

        assertThat(parse(network.post(0, named.replace('\'', '"')).body()).get("result"))
                .isEqualTo(network.call(0, "getBlock", 0, null))
                .isEqualTo(network.call(0, "getBlock", 0, Collections.singletonMap("full", null)))
                .isNotEmpty();
    }

    private static void assertSucceeds(ProcessBuilder command) throws Exception {
        Process process = command.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }

    private static void assertRefused(byte[] transaction, String reason) {
        JsonNode error = network.reply(0, "sendTransaction", transaction).path("error");
        assertThat(error.path("code").asInt()).isEqualTo(-32001);
        assertThat(error.path("message").asText()).startsWith(reason);
    }

    private static String addressOf(int account) {
        return DevelopmentAccounts.key(account).address().toString();
    }
}
