package dev.afterglow.tools.internal.measure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.testnet.Testnet;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.cli.StopSignal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class MeasureCommandTest {
    private static Testnet net;

    @BeforeAll
    static void start() throws Exception {
        // The others go on without the last node, and hardly ever wait for it to lead.
        net = Testnet.builder()
                .stakes(100, 100, 100, 1)
                .slotTime(Duration.ofMillis(50))
                .start();
    }

    @AfterAll
    static void stop() throws IOException {
        net.close();
    }

    private static String urls(int... nodes) {
        return IntStream.of(nodes).mapToObj(node -> net.url(node).toString()).collect(Collectors.joining(","));
    }

    private static CompletableFuture<Execution> inBackground(Object... args) {
        return CompletableFuture.supplyAsync(() -> Execution.of(args), task -> new Thread(task).start());
    }

    private static JsonNode recordOf(int node, long slot) throws IOException {
        return new RpcClient(net.url(node)).call("getTimeline", slot).at("/slots/0");
    }

    private static List<String[]> rowsOf(Path csv) throws IOException {
        return Files.readAllLines(csv).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    /** Stands before a node, and answers with an error wherever the rule gives a method a code other than 0. */
    private record Relay(HttpServer server) implements AutoCloseable {
        static Relay before(URI node, ToIntFunction<String> rule) throws IOException {
            HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            server.createContext("/", exchange -> {
                try (exchange) {
                    JsonNode call = new ObjectMapper().readTree(exchange.getRequestBody());
                    String method = call.path("method").asText();
                    List<JsonNode> params = new ArrayList<>();
                    call.path("params").forEach(params::add);
                    int code = rule.applyAsInt(method);
                    String reply = code == 0
                            ? "{\"result\":" + new RpcClient(node).call(method, params.toArray()) + "}"
                            : "{\"error\":{\"code\":" + code + ",\"message\":\"no\"}}";
                    exchange.sendResponseHeaders(200, 0);
                    exchange.getResponseBody().write(reply.getBytes(UTF_8));
                }
            });
            server.start();
            return new Relay(server);
        }

        String url() {
            return "http://127.0.0.1:" + server.getAddress().getPort();
        }

        @Override
        public void close() {
            server.stop(0);
        }
    }

    @Test
    void underLoadEveryTimeIsWithinTheStatedErrorOfTheNodesOwnRecords(@TempDir Path folder) throws Exception {
        Path csv = folder.resolve("rows.csv");
        Path page = folder.resolve("page.html");
        Execution measure = Execution.of(
                "measure",
                "--rpc",
                urls(2, 0, 1, 3),
                "--slots",
                12,
                "--tps",
                30,
                "--json",
                "--csv",
                csv,
                "--report",
                page);

        assertThat(measure.status()).as(measure.err()).isZero();
        JsonNode run = measure.json().at("/runs/0");
        assertThat(run.path("slots").asInt()).isEqualTo(12);
        assertThat(run.path("untimed_blocks").asInt(-1)).isZero();
        assertThat(run.at("/offers/finalized").asInt()).isPositive();
        assertThat(run.path("vote_bytes_per_peer_per_slot").isNull()).isTrue();
        assertThat(measure.json().at("/inputs/options/rpc")).hasSize(4);
        assertThat(measure.json().at("/inputs/network").asText()).hasSize(64);
        assertThat(Files.readString(page)).contains("Measured on running nodes", "clock error, at most ms");

        // In one JVM all clocks are the same, so the records need no offsets.
        double error = run.path("clock_error_ms").asDouble() + 0.001;
        List<String> columns = List.of("block", "vote", "notar", "final", "strong");
        List<String[]> rows = rowsOf(csv);
        assertThat(rows).hasSize(4 * run.path("finalized").asInt());
        boolean[] compared = new boolean[columns.size()];
        for (String[] row : rows) {
            long slot = Long.parseLong(row[1]);
            long sent =
                    recordOf(Integer.parseInt(row[2]), slot).path("proposed").asLong();
            JsonNode own = recordOf(Integer.parseInt(row[3]), slot);
            for (int i = 0; i < columns.size(); i++) {
                if (row[8 + i].isEmpty()) continue;
                double truth = (double) (own.path(columns.get(i)).asLong() - sent) / 1e6;
                assertThat(Double.parseDouble(row[8 + i])).isCloseTo(truth, within(error));
                compared[i] = true;
            }
        }
        assertThat(compared).containsOnly(true);
    }

    @Test
    void blocksOfLeadersThatWereNotNamedHaveNoLatencyAndARateLimitOnlySlowsTheReading(@TempDir Path folder)
            throws Exception {
        Path csv = folder.resolve("rows.csv");
        AtomicInteger calls = new AtomicInteger();
        try (Relay limited = Relay.before(net.url(3), method -> calls.incrementAndGet() % 16 == 2 ? -32_003 : 0)) {
            Execution measure = Execution.of("measure", "--rpc", limited.url(), "--slots", 8, "--json", "--csv", csv);

            assertThat(measure.status()).as(measure.err()).isZero();
            JsonNode run = measure.json().at("/runs/0");
            List<String[]> rows = rowsOf(csv);
            assertThat(rows).allSatisfy(row -> assertThat(row[11].isEmpty()).isEqualTo(!row[2].equals("3")));
            assertThat(run.path("untimed_blocks").asLong())
                    .isPositive()
                    .isEqualTo(rows.stream().filter(row -> row[11].isEmpty()).count());
            assertThat(run.path("slots").asInt()).isEqualTo(8);
            assertThat(measure.json().path("crashed").isNull()).isTrue();
            assertThat(run.path("warnings").toString())
                    .contains(
                            "only 1 of 4 validators were observed, with 0.3% of stake",
                            "have no latency", "limited our calls");
        }
    }

    @Test
    void aRunGoesOnThroughARestartAndPrintsItsResultWhenStopped() throws Exception {
        Semaphore reads = new Semaphore(0);
        try (StopSignal stop = StopSignal.install();
                Relay watched = Relay.before(net.url(3), method -> {
                    if (method.equals("getTimeline")) reads.release();
                    return 0;
                })) {
            CompletableFuture<Execution> running =
                    inBackground("measure", "--rpc", urls(0, 1, 2) + "," + watched.url());
            reads.acquire(3);
            net.awaitSlot(0, net.slot(0) + 8);
            net.stop(3);
            net.awaitSlot(0, net.slot(0) + 4);
            net.restart(3);
            net.awaitSlot(3, net.slot(0) + 8);
            reads.drainPermits();
            reads.acquire(7);
            stop.request();

            Execution measure = running.get();
            assertThat(measure.status()).as(measure.err()).isZero();
            assertThat(measure.out())
                    .containsPattern("node 3 \\(.*\\) restarted during the run, and [1-9]\\d* slots")
                    .containsPattern("100% of stake +\\d")
                    .contains("clock error")
                    .doesNotContain("Bytes");
        }
    }

    @Test
    void aNodeThatFallsSilentIsLeftOutOfTheShares() throws Exception {
        AtomicInteger reads = new AtomicInteger();
        try (Relay failing = Relay.before(
                net.url(3), method -> method.equals("getTimeline") && reads.incrementAndGet() > 1 ? -32_603 : 0)) {
            Execution measure =
                    Execution.of("measure", "--rpc", urls(0, 1, 2) + "," + failing.url(), "--slots", 8, "--json");

            assertThat(measure.status()).as(measure.err()).isZero();
            JsonNode run = measure.json().at("/runs/0");
            assertThat(run.at("/latency_ms_by_stake/p100").isNumber()).isTrue();
            assertThat(run.at("/observed_nodes/3/clock_error_ms").isNull()).isTrue();
            assertThat(run.path("warnings").toString())
                    .contains("did not answer during the run, and 8 slots were measured without it");
        }
    }

    @Test
    void nodesThatCannotBeMeasuredTogetherAreRefusedByName() throws Exception {
        assertRefused(2, urls(0, 1, 0), "names validator 0 twice");
        assertRefused(2, urls(0) + ",ftp://x", "'ftp://x' is not a node's address");
        try (Testnet other = Testnet.builder().nodes(1).start()) {
            assertRefused(2, urls(0) + "," + other.url(0), other.url(0) + " are in different networks");
        }
        String gone;
        try (Relay old = Relay.before(net.url(1), method -> -32_601)) {
            gone = old.url();
            assertRefused(2, urls(0) + "," + gone, gone + " runs a release that serves no timeline");
        }
        assertRefused(1, urls(0) + "," + gone, "no answer from " + gone);
    }

    private static void assertRefused(int status, String urls, String message) {
        Execution measure = Execution.of("measure", "--rpc", urls, "--slots", 1);
        assertThat(measure.err()).contains(message);
        assertThat(measure.status()).isEqualTo(status);
        assertThat(measure.out()).isEmpty();
    }
}
