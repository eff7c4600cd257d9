package dev.afterglow.consensus.node.internal.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.chain.Block;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events, subscriptions, epochs and pruning, on one real node with a fee and short epochs. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HistoryTest {
    private static final int FEE = 3;
    private static final int EPOCH_SLOTS = 16;
    private static ServedNetwork network;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        network = new ServedNetwork(folder, 1, 50, FEE, EPOCH_SLOTS).startAll();
    }

    @AfterAll
    static void stop() {
        network.close();
    }

    @Test
    void aHistoryIsTheSameInPagesOfAnySizeAndInEitherOrder() {
        for (int nonce = 0; nonce < 4; nonce++) {
            network.call(0, "sendTransaction", network.transfer(0, 7, 10 + nonce, nonce, ""));
        }
        JsonNode last = network.sendAndWait(0, network.transfer(0, 8, 14, 4, ""));
        assertThat(last.get("events").findValuesAsText("type")).containsExactly("fee", "transfer");

        List<JsonNode> all = pages(Map.of("mentions", address(0)));
        assertThat(all)
                .hasSize(10)
                .last()
                .extracting(event -> event.get("transaction"))
                .isEqualTo(last.get("id"));
        for (int limit : List.of(1, 3, 10)) {
            assertThat(pages(Map.of("mentions", address(0), "limit", limit))).isEqualTo(all);
            List<JsonNode> newestFirst = pages(Map.of("mentions", address(0), "limit", limit, "descending", true));
            Collections.reverse(newestFirst);
            assertThat(newestFirst).isEqualTo(all);
        }
        assertThat(pages(Map.of("type", "transfer", "attributes", Map.of("to", address(7)))))
                .extracting(event -> event.at("/attributes/amount").asText())
                .containsExactly("10", "11", "12", "13");
        assertThat(pages(Map.of("mentions", address(8), "fromSlot", last.get("slot"), "toSlot", last.get("slot"))))
                .hasSize(1);
        assertThat(pages(Map.of(
                        "mentions", address(8), "toSlot", last.get("slot").asLong() - 1)))
                .isEmpty();
    }

    @Test
    void aSubscriberThatComesBackMissesNothingAndHearsNothingTwice() throws Exception {
        Map<String, Object> filter = new HashMap<>(Map.of("type", "transfer", "mentions", address(1)));
        long lastSlot;
        try (TestSocket socket = new TestSocket(network, 0)) {
            JsonNode events = socket.call("eventSubscribe", filter);
            JsonNode slots = socket.call("slotSubscribe");
            assertThat(socket.call("slotSubscribe")).isEqualTo(slots);
            network.call(0, "sendTransaction", network.transfer(1, 9, 1, 0, ""));
            filter.put("after", socket.next(events).get("cursor"));
            lastSlot = socket.next(slots).get("slot").asLong();
        }
        network.sendAndWait(0, network.transfer(1, 9, 2, 1, ""));

        try (TestSocket socket = new TestSocket(network, 0)) {
            JsonNode events = socket.call("eventSubscribe", filter);
            JsonNode slots = socket.call("slotSubscribe", Map.of("fromSlot", lastSlot + 1));
            byte[] third = network.transfer(1, 9, 3, 2, "");
            JsonNode outcome =
                    socket.call("transactionSubscribe", Block.idOf(third).toString());
            socket.call("sendTransaction", third);

            assertThat(socket.next(events).at("/attributes/amount").asInt()).isEqualTo(2);
            assertThat(socket.next(events).at("/attributes/amount").asInt()).isEqualTo(3);
            JsonNode status = socket.next(outcome);
            assertThat(status.get("status").asText()).isEqualTo("finalized");
            while (lastSlot < status.get("slot").asLong()) {
                JsonNode block = socket.next(slots);
                assertThat(block.get("parentSlot").asLong()).isEqualTo(lastSlot);
                lastSlot = block.get("slot").asLong();
            }
            assertThat(socket.call("slotUnsubscribe", events).asBoolean()).isFalse();
            assertThat(socket.call("eventUnsubscribe", events).asBoolean()).isTrue();
        }
    }

    @Test
    void thePendingNonceCountsTheMempoolAndAnswersSayTheirSlot() {
        List<String> batch = List.of(
                ServedNetwork.request("sendTransaction", network.transfer(2, 9, 5, 0, "")),
                ServedNetwork.request("sendTransaction", network.transfer(2, 9, 5, 1, "")));
        network.post(0, batch.toString());
        assertThat(network.call(0, "getNonce", address(2), Map.of("pending", true))
                        .asLong())
                .isEqualTo(2);

        long slot = network.sendAndWait(0, network.transfer(2, 9, 5, 2, ""))
                .get("slot")
                .asLong();
        JsonNode balance = network.call(0, "getBalance", address(2), Map.of("withSlot", true, "strings", true));
        assertThat(balance.get("slot").asLong()).isGreaterThanOrEqualTo(slot);
        assertThat(balance.get("value").textValue())
                .isEqualTo(Long.toString(DevelopmentAccounts.BALANCE - 3 * (5 + FEE)));
        assertThat(network.call(0, "getFee").asInt()).isEqualTo(FEE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"limit":1001}                                                                    | from 1 to 1000
            {"after":"12-0"}                                                                  | must be a cursor
            {"after":"1-0-2147483648"}                                                        | must be a cursor
            {"attributes":{"to":1}}                                                           | filter.attributes.to
            {"attributes":{"a":"","b":"","c":"","d":"","e":"","f":"","g":"","h":"","i":""}}   | at most 8
            {"kind":"transfer"}                                                               | is unknown
            """)
    void aWrongFilterIsExplained(String filter, String complaint) {
        JsonNode error =
                network.reply(0, "getEvents", ServedNetwork.parse(filter)).get("error");

        assertThat(error.get("code").asInt()).isEqualTo(-32602);
        assertThat(error.get("message").asText()).contains(complaint);
    }

    @Test
    void blocksAndMetricsFollowTheEpochs() throws Exception {
        network.awaitApplied(0, 2 * EPOCH_SLOTS + 4);
        List<JsonNode> blocks = LongStream.rangeClosed(1, 2 * EPOCH_SLOTS + 4)
                .mapToObj(slot -> network.call(0, "getBlock", slot))
                .filter(JsonNode::isObject)
                .toList();

        assertThat(blocks).allSatisfy(block -> {
            assertThat(block.get("height").asInt()).isEqualTo(blocks.indexOf(block) + 1);
            assertThat(block.get("leader").isInt()).isTrue();
        });
        assertThat(blocks)
                .extracting(block -> block.get("epoch").asLong())
                .isSorted()
                .contains(0L, 1L);
        assertThat(blocks)
                .extracting(block -> block.get("time").asLong())
                .isSorted()
                .allMatch(time -> time > 0);
        JsonNode epoch = network.call(0, "getEpoch");
        assertThat(epoch.get("endSlot").asLong())
                .isEqualTo((epoch.get("epoch").asLong() + 1) * EPOCH_SLOTS)
                .isGreaterThan(EPOCH_SLOTS);
        assertThat(network.get(0, "/metrics").body()).containsPattern("(?m)^afterglow_epoch [1-9]");
        network.nodes().await("votes", () -> network.get(0, "/voting").statusCode() == 200);
    }

    @Test
    void aVersion1NetworkSaysWhatNeedsANewOne(@TempDir Path folder) throws Exception {
        try (ServedNetwork old = ServedNetwork.ofVersion1(folder).startAll()) {
            for (String method : List.of("getEpoch", "getEvents")) {
                JsonNode error = old.reply(0, method).get("error");
                assertThat(error.get("code").asInt()).isEqualTo(-32004);
                assertThat(error.get("message").asText()).contains("needs a new network");
            }
            long slot =
                    old.sendAndWait(0, old.transfer(0, 1, 1, 0, "")).get("slot").asLong();
            assertThat(old.call(0, "getBlock", slot).get("time").asLong())
                    .isEqualTo(slot * old.call(0, "getStatus").get("slotMs").asLong());
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void whatIsPrunedSaysWhereTheChainBegins() throws Exception {
        network.awaitApplied(0, 20);
        network.nodes().node(0).chain().pruneBelow(10);
        JsonNode first = network.call(0, "getStatus").get("firstSlot");
        assertThat(first.asLong()).isGreaterThan(1);

        try (TestSocket socket = new TestSocket(network, 0)) {
            assertThat(List.of(
                            socket.reply("getBlock", 1),
                            socket.reply("getLeader", 1),
                            socket.reply("getFinalityProof", 1),
                            socket.reply("getEvents", Map.of("fromSlot", 1)),
                            socket.reply("getEvents", Map.of("after", "1-0-0", "descending", true)),
                            socket.reply("eventSubscribe", Map.of("after", "1-0-0")),
                            socket.reply("slotSubscribe", Map.of("fromSlot", 1))))
                    .allSatisfy(reply -> {
                        assertThat(reply.at("/error/code").asInt()).isEqualTo(-32005);
                        assertThat(reply.at("/error/data/firstSlot")).isEqualTo(first);
                    });
        }
        assertThat(pages(Map.of())).allMatch(event -> event.get("slot").asLong() >= first.asLong());
        assertThat(network.call(0, "getRecentSlots").at("/0/slot").asLong()).isGreaterThanOrEqualTo(first.asLong());
    }

    private static List<JsonNode> pages(Map<String, Object> filter) {
        Map<String, Object> request = new HashMap<>(filter);
        List<JsonNode> events = new ArrayList<>();
        while (true) {
            JsonNode page = network.call(0, "getEvents", request);
            page.get("events").forEach(events::add);
            if (page.get("next").isNull()) return events;
            request.put("after", page.get("next"));
        }
    }

    private static String address(int account) {
        return DevelopmentAccounts.address(account).toString();
    }
}
