package dev.afterglow.consensus.node.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.dqs.keys.Scheme;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.accounts.Transfer;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.chain.ChainRules;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Real nodes with HTTP ports and funded development accounts, and a client for them. */
public final class ServedNetwork implements AutoCloseable {
    public static final int ACCOUNTS = 4;
    public static final ObjectMapper JSON = new ObjectMapper();
    public static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();
    public static final HttpSettings ANY_PORT =
            HttpSettings.at(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

    private final TestNetwork nodes;

    public ServedNetwork(Path folder, int size) {
        this(folder, size, 100);
    }

    public ServedNetwork(Path folder, int size, int slotMillis) {
        nodes = new TestNetwork(
                folder,
                size,
                new Genesis.Tuning(Scheme.WOTS, 64, slotMillis, 200, 16, 4),
                "accounts",
                DevelopmentAccounts.settings(ACCOUNTS, true));
    }

    public ServedNetwork(Path folder, int size, int slotMillis, long fee, int epochSlots) {
        Map<String, String> settings = new HashMap<>(DevelopmentAccounts.settings(ACCOUNTS, true));
        settings.put("fee", Long.toString(fee));
        settings.put(Accounts.AUTHORITY, DevelopmentAccounts.address(0).toString());
        nodes = new TestNetwork(
                folder,
                size,
                new Genesis.Tuning(Scheme.WOTS, 64, slotMillis, 200, 16, 4),
                "accounts",
                settings,
                genesis -> genesis.withRules(ChainRules.usual(System.currentTimeMillis(), size, epochSlots)));
    }

    private ServedNetwork(TestNetwork nodes) {
        this.nodes = nodes;
    }

    /** Makes a version 1 network of one node. */
    public static ServedNetwork ofVersion1(Path folder) {
        Genesis.Tuning tuning = new Genesis.Tuning(1, VoteScheme.named("wots").orElseThrow(), 64, 50, 200, 16, 4);
        return new ServedNetwork(
                new TestNetwork(folder, 1, tuning, "accounts", DevelopmentAccounts.settings(ACCOUNTS, true)));
    }

    public TestNetwork nodes() {
        return nodes;
    }

    public Node start(int validator, HttpSettings http, NodeSeam seam) throws IOException {
        Node node = nodes.open(validator, nodes.config(validator).withHttp(http), seam);
        node.start();
        return node;
    }

    public ServedNetwork startAll() throws IOException {
        for (int validator = 0; validator < nodes.genesis().validators().size(); validator++) {
            start(validator, ANY_PORT, NodeSeam.NONE);
        }
        return this;
    }

    public InetSocketAddress address(int validator) {
        return nodes.node(validator).httpAddress().orElseThrow();
    }

    public URI uri(int validator, String path) {
        return URI.create("http://" + NetUtil.toSocketAddressString(address(validator)) + path);
    }

    public HttpResponse<String> get(int validator, String path) {
        return send(HttpRequest.newBuilder(uri(validator, path)));
    }

    /** Posts with the content type that {@code curl -d} sends. */
    public HttpResponse<String> post(int validator, String body) {
        return send(HttpRequest.newBuilder(uri(validator, "/"))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    public JsonNode reply(int validator, String method, Object... params) {
        return parse(post(validator, request(method, params)).body());
    }

    public JsonNode call(int validator, String method, Object... params) {
        JsonNode reply = reply(validator, method, params);
        assertThat(reply.has("result")).as("%s", reply).isTrue();
        return reply.get("result");
    }

    public JsonNode sendAndWait(int validator, byte[] transaction) {
        return call(validator, "sendTransaction", transaction, Map.of("wait", true, "timeoutMs", 50_000));
    }

    public byte[] transfer(int from, int to, long amount, long nonce, String memo) {
        return DevelopmentAccounts.key(from)
                .sign(
                        nodes.genesis().networkId().toBytes(),
                        new Transfer(DevelopmentAccounts.key(to).address(), amount, nonce, memo));
    }

    public void awaitApplied(int validator, long slot) throws InterruptedException {
        nodes.await(
                "execution of slot " + slot,
                () -> nodes.node(validator).execution().executor().appliedSlot() >= slot);
    }

    /** Writes a call, with byte arrays in base64. */
    public static String request(String method, Object... params) {
        return JSON.valueToTree(Map.of("jsonrpc", "2.0", "id", 1, "method", method, "params", params))
                .toString();
    }

    public static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.timeout(Duration.ofMinutes(2)).build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    @Override
    public void close() {
        nodes.close();
    }
}
