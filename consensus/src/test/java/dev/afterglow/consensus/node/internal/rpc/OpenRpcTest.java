package dev.afterglow.consensus.node.internal.rpc;

import static dev.afterglow.consensus.node.internal.ServedNetwork.JSON;
import static dev.afterglow.consensus.node.internal.ServedNetwork.parse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.AccountQueries;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the OpenRPC description to a real node: its methods, their parameters and options, and their results. */
class OpenRpcTest {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);
    private static final Map<String, JsonNode> METHODS = new TreeMap<>();
    private static ServedNetwork network;
    private static JsonNode description;

    private final Set<String> called = new TreeSet<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        network = new ServedNetwork(folder, 1, 50).startAll();
        description = parse(network.get(0, "/openrpc.json").body());
        description
                .get("methods")
                .forEach(method -> METHODS.put(method.get("name").asText(), method));
    }

    @AfterAll
    static void stop() {
        network.close();
    }

    @Test
    void theManualHasTheSameDescriptionAndNamesEveryMethod() throws IOException {
        assertThat(parse(Files.readString(Path.of("../docs/openrpc.json"))))
                .isEqualTo(description)
                .isEqualTo(network.call(0, "rpc.discover"));
        assertThat(Files.readString(Path.of("../docs/rpc.md"))).contains(METHODS.keySet());
    }

    /** The node lists its methods, parameters and options whenever it refuses an unknown one. */
    @Test
    void theNodeHasJustTheDescribedMethodsAndParameters() {
        assertThat(complaint(network.reply(0, "unknown"))).endsWith("there are " + String.join(", ", METHODS.keySet()));
        METHODS.forEach((name, method) -> {
            List<String> parameters = method.get("params")
                    .valueStream()
                    .map(parameter -> parameter.get("name").asText())
                    .toList();
            assertThat(complaint(network.reply(0, name, new Object[] {0, 0, 0, 0})))
                    .contains("takes the parameters " + parameters);
        });
    }

    @Test
    void realCallsAndTheirResultsFitTheSchemas() throws Exception {
        String address = DevelopmentAccounts.address(1).toString();
        byte[] transfer = network.transfer(0, 1, 5, 0, "memo");
        try (TestSocket socket = new TestSocket(network, 0)) {
            JsonNode sent = check(socket, "sendTransaction", transfer, Map.of("wait", true, "timeoutMs", 50_000));
            JsonNode id = sent.get("id");
            JsonNode slot = sent.get("slot");
            check(socket, "sendTransaction", network.transfer(0, 1, 5, 1, ""));
            check(socket, "requestAirdrop", address, "5");
            check(
                    socket,
                    "getBlockByHash",
                    check(socket, "getBlock", slot).get("hash"),
                    Map.of("full", true, "toSlot", slot));
            check(socket, "getBlock", 0, Map.of("full", true));
            check(socket, "getDevelopmentAddress", "dev11");
            check(socket, "getEvents", Map.of("mentions", address, "limit", 1));
            for (String method : List.of("getLeader", "getStateHash", "getFinalityProof", "getTimeline")) {
                check(socket, method, slot);
            }
            for (boolean option : List.of(false, true)) {
                Map<String, Boolean> options = Map.of("strings", option, "withSlot", option);
                check(socket, "getBalance", address, options);
                check(socket, "getNonce", address, options);
                check(socket, "getSupply", options);
                check(socket, "getFee", options);
                check(socket, "getTransaction", id, Map.of("strings", option));
                check(socket, "query", AccountQueries.supply(), Map.of("withSlot", option));
            }
            follow(socket, "slot", Map.of("fromSlot", 1));
            follow(socket, "event", Map.of("fromSlot", 1));
            follow(socket, "transaction", id);
            check(socket, "getReceiptProof", id, Map.of("linksAfter", 0));
            check(socket, "getStateProof", DevelopmentAccounts.address(1).bytes(), Map.of("wait", false));
            check(socket, "getStateProof", new byte[] {1}, Map.of("wait", false));
            check(socket, "getCheckpoint", 1, Map.of("signedFrom", 1));
            check(socket, "getFinalityProof", slot, Map.of("linksAfter", 0));
            check(socket, "getEvidence", 0, Map.of("epoch", 0));
            for (String method : METHODS.keySet()) {
                if (!called.contains(method)) check(socket, method);
            }
        }
    }

    private void follow(TestSocket socket, String topic, Object parameter) throws InterruptedException {
        JsonNode subscription = check(socket, topic + "Subscribe", parameter);
        JsonNode described = METHODS.get(topic + "Subscribe").get("x-notification");
        JsonNode notification = socket.notification(subscription);
        assertThat(notification.get("method")).isEqualTo(described.get("method"));
        assertFits(notification.at("/params/result"), described.get("schema"), topic);
        check(socket, topic + "Unsubscribe", subscription);
    }

    private JsonNode check(TestSocket socket, String name, Object... params) throws InterruptedException {
        JsonNode method = METHODS.get(name);
        for (int place = 0; place < method.get("params").size(); place++) {
            JsonNode parameter = method.get("params").get(place);
            if (place >= params.length) {
                assertThat(parameter.get("required").asBoolean()).as(name).isFalse();
                continue;
            }
            assertFits(parse(JSON.valueToTree(params[place]).toString()), parameter.get("schema"), name);
            if (params[place] instanceof Map) {
                Object[] wrong = params.clone();
                wrong[place] = Map.of("unknown", 1);
                String known = complaint(socket.reply(name, wrong)).replaceFirst(".*the fields are ", "");
                assertThat(parameter.at("/schema/properties").fieldNames())
                        .toIterable()
                        .as(name)
                        .containsExactlyInAnyOrder(known.split(", "));
            }
        }
        JsonNode result = socket.call(name, params);
        assertThat(result.isNull()).as(name).isFalse();
        assertFits(result, method.at("/result/schema"), name);
        called.add(name);
        return result;
    }

    /** The description leaves objects open, so that later releases may add fields. Here every field must be described. */
    private static void assertFits(JsonNode value, JsonNode schema, String what) {
        ObjectNode whole = JSON.createObjectNode()
                .set("components", description.get("components").deepCopy());
        whole.putArray("allOf").add(schema.<JsonNode>deepCopy());
        whole.findParents("properties").forEach(OpenRpcTest::close);
        assertThat(SCHEMAS.getSchema(whole).validate(value))
                .as("%s: %s", what, value)
                .isEmpty();
    }

    private static void close(JsonNode schema) {
        ((ObjectNode) schema).putIfAbsent("additionalProperties", BooleanNode.FALSE);
        schema.get("properties").findParents("properties").forEach(OpenRpcTest::close);
    }

    private static String complaint(JsonNode reply) {
        return reply.at("/error/message").asText();
    }
}
