package dev.afterglow.consensus.node.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.net.internal.common.PortInUseException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.NetworkInterface;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The port's guards and limits, over real sockets, in front of endpoints that echo. */
@Timeout(120)
class HttpServerTest {
    private static final String UPGRADE =
            "GET /ws HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

    private static final int MEBIBYTE = 1 << 20;
    private static final int BUDGET = 16 * MEBIBYTE;

    private final BlockingQueue<Caller> callers = new LinkedBlockingQueue<>();
    private final BlockingQueue<Caller> gone = new LinkedBlockingQueue<>();
    private final CompletableFuture<byte[]> slowMetrics = new CompletableFuture<>();
    private final CompletableFuture<Body> neverAnswered = new CompletableFuture<>();
    private final ClientMemory memory = new ClientMemory(BUDGET);
    private final List<Socket> opened = new ArrayList<>();
    private HttpServer server;

    private final class Echo implements Endpoints {
        @Override
        public CompletableFuture<Body> call(byte[] message, Caller client) {
            callers.add(client);
            return message.length == 0 ? neverAnswered : CompletableFuture.completedFuture(Body.of(message));
        }

        @Override
        public CompletableFuture<byte[]> metrics(Caller client, ClientLoad load) {
            return slowMetrics;
        }

        @Override
        public byte[] description() {
            return new byte[0];
        }

        @Override
        public Optional<String> trouble() {
            return Optional.of("stalled");
        }

        @Override
        public Optional<String> notVoting() {
            return Optional.of("following");
        }

        @Override
        public List<String> notices() {
            return List.of();
        }

        @Override
        public void onClosed(Caller client) {
            if (client.canPush()) gone.add(client);
        }
    }

    @AfterEach
    void stop() throws IOException {
        for (Socket socket : opened) socket.close();
        server.close();
    }

    @ParameterizedTest
    @CsvSource({
        "localhost:7401, , 200",
        "127.0.0.1:7401, http://127.0.0.1:7401, 200",
        "[::1]:7401, , 200",
        "NODE.example:80, , 200",
        "localhost:7401, https://wallet.example, 200",
        "localhost:7401, https://other.example, 403",
        "localhost:7401, https://wallet.example.other.example, 403",
        "localhost:7401, http://localhost:3000, 403",
        "localhost:7401, null, 403",
        "rebound.example:7401, http://rebound.example:7401, 403",
        "127.0.0.1.rebound.example, , 403"
    })
    void onlyOwnAndAllowedPagesReachTheMethods(String host, String origin, int status) throws IOException {
        serve(8, 100);
        String reply = exchange(
                "POST / HTTP/1.1\r\nHost: " + host + "\r\n" + (origin == null ? "" : "Origin: " + origin + "\r\n")
                        + "Connection: close\r\nContent-Length: 2\r\n\r\n{}");
        assertThat(reply).startsWith("HTTP/1.1 " + status);
        assertThat(callers).hasSize(status == 200 ? 1 : 0);
        assertThat(reply.contains("access-control-allow-origin: " + origin)).isEqualTo(status == 200 && origin != null);
    }

    @Test
    void aForeignPageGetsNoWebSocket() throws IOException {
        serve(8, 100);
        assertThat(exchange(UPGRADE + "Origin: https://other.example\r\n\r\n"))
                .startsWith("HTTP/1.1 403")
                .contains("allowed_origins");
    }

    @Test
    void onlyListedFilesAreServedAndThePageHasAStrictPolicy() throws IOException {
        serve(8, 100);
        assertThat(get("/")).contains("<title>Afterglow", "default-src 'none'").doesNotContain("unsafe");
        assertThat(get("/uplot.js")).startsWith("HTTP/1.1 200");
        assertThat(get("/../Assets.class")).startsWith("HTTP/1.1 404");
        assertThat(get("/health")).startsWith("HTTP/1.1 503").endsWith("stalled\n");
        assertThat(get("/voting")).startsWith("HTTP/1.1 503").endsWith("following\n");
        assertThat(exchange("HEAD / HTTP/1.0\r\n\r\n"))
                .startsWith("HTTP/1.1 200")
                .endsWith("\r\n\r\n");
        assertThat(exchange("this is not HTTP\r\n\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void anOversizedBodyIsRefusedUnread() throws IOException {
        serve(8, 100);
        assertThat(exchange("POST / HTTP/1.1\r\nConnection: close\r\nContent-Length: " + (PartialMessage.MAX_BYTES + 1)
                        + "\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void aConnectionOverTheLimitIsToldSoUntilAnotherCloses() throws IOException {
        serve(1, 1_000_000);
        try (Socket first = connect(UPGRADE + "\r\n")) {
            assertThat(readHead(first)).startsWith("HTTP/1.1 101");
            assertThat(get("/")).startsWith("HTTP/1.1 503").contains("too many connections", "max_connections");
            for (int idle = 0; idle < 70; idle++) connect("");
            assertThat(get("/health")).endsWith("stalled\n");
            assertThat(get("/live")).startsWith("HTTP/1.1 200");
        }
        assertThat(Stream.generate(() -> get("/")).limit(10_000).anyMatch(reply -> reply.startsWith("HTTP/1.1 200")))
                .isTrue();
    }

    @Test
    void aClientOverItsRateIsSlowed() throws IOException {
        serve(8, 1);
        String reply = exchange("GET /icon.svg HTTP/1.1\r\n\r\n".repeat(100) + "GET /icon.svg HTTP/1.0\r\n\r\n");
        assertThat(reply).startsWith("HTTP/1.1 200").contains("HTTP/1.1 429");
        assertThat(get("/health")).endsWith("stalled\n");
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrder() throws IOException {
        serve(8, 100);
        slowMetrics.completeOnTimeout("first".getBytes(StandardCharsets.UTF_8), 200, TimeUnit.MILLISECONDS);
        assertThat(exchange("GET /metrics HTTP/1.1\r\n\r\nPOST / HTTP/1.0\r\nContent-Length: 6\r\n\r\nsecond"))
                .containsSubsequence("first", "second");
    }

    @Test
    void aWebSocketThatStopsReadingIsClosed() throws Exception {
        serve(8, 100);
        try (Socket socket = connect(UPGRADE + "\r\n")) {
            readHead(socket);
            socket.getOutputStream().write(HexFormat.of().parseHex("8181" + "00000000" + "31"));
            Caller client = callers.take();
            byte[] megabyte = new byte[1 << 20];
            IntStream.range(0, 48).forEach(i -> client.push(megabyte));
            assertThat(gone.take()).isSameAs(client);
        }
    }

    @Test
    void anOversizedWebSocketMessageIsRefusedWithItsCode() throws Exception {
        serve(8, 100);
        try (Socket socket = connect(UPGRADE + "\r\n")) {
            readHead(socket);
            socket.getOutputStream().write(HexFormat.of().parseHex("81ff" + "0000000000100001"));
            ByteBuffer close = ByteBuffer.wrap(socket.getInputStream().readNBytes(4));
            assertThat(close.getShort(2)).isEqualTo((short) 1009);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "818200000000c328, 1007", // text that is not UTF-8
        "018100000000c3 80810000000028, 1007", // the same in two fragments
        "810131, 1002", // not masked
        "808100000000 31, 1002", // a continuation of nothing
        "888200000000 03e9, 1001", // a close is echoed
        "888400000000 03e8c328, 1007"
    })
    void aWebSocketIsClosedWithTheCodeThatTheRfcGives(String frames, short code) throws IOException {
        serve(8, 100);
        Socket socket = webSocket();
        socket.getOutputStream().write(HexFormat.of().parseHex(frames.replace(" ", "")));
        assertThat(closeCode(socket)).isEqualTo(code);
        assertThat(callers).isEmpty();
    }

    @Test
    void aCharacterMaySpanFragmentsWithAPingBetween() throws IOException {
        serve(8, 100);
        Socket socket = webSocket();
        socket.getOutputStream().write(HexFormat.of().parseHex("018100000000c3" + "89810000000007" + "808100000000a9"));
        socket.shutdownOutput();
        assertThat(socket.getInputStream().readAllBytes()).asHexString().isEqualTo("8A0107" + "8102C3A9");
    }

    @Test
    void aSmallMessageDoesNotOvertakeALargeOneOnItsWebSocket() throws IOException {
        serve(8, 100);
        Socket socket = webSocket();
        byte[] head = HexFormat.of().parseHex("82ff" + "0000000000010000" + "00000000");
        byte[] small = HexFormat.of().parseHex("818100000000" + "31");
        socket.getOutputStream()
                .write(ByteBuffer.allocate(head.length + SlowLane.LARGE_BYTES + small.length)
                        .put(head)
                        .put(new byte[SlowLane.LARGE_BYTES])
                        .put(small)
                        .array());
        socket.shutdownOutput();
        assertThat(socket.getInputStream().readAllBytes())
                .hasSize(10 + SlowLane.LARGE_BYTES + 3)
                .endsWith(0x81, 1, '1');
    }

    @Test
    void anotherWebSocketVersionIsToldOurs() throws IOException {
        serve(8, 100);
        assertThat(exchange(UPGRADE.replace("Version: 13", "Version: 8") + "\r\n"))
                .startsWith("HTTP/1.1 426")
                .contains("sec-websocket-version: 13");
        assertThat(exchange(UPGRADE.replace("AAAA", "") + "\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void aClientThatHalfClosesGetsItsReplies() throws IOException {
        serve(8, 100);
        Socket socket = connect("GET /metrics HTTP/1.1\r\n\r\n" + post(6) + "second" + post(9) + "cut");
        socket.shutdownOutput();
        slowMetrics.completeOnTimeout("first".getBytes(StandardCharsets.UTF_8), 100, TimeUnit.MILLISECONDS);
        assertThat(rest(socket)).containsSubsequence("first", "second", "HTTP/1.1 400", "ended before its body");
    }

    @Test
    void eachLimitOnTheHeadIsNamed() throws IOException {
        serve(8, 100);
        assertThat(exchange("GET / HTTP/1.1\r\nCookie: " + "a".repeat(8192) + "\r\n\r\n"))
                .startsWith("HTTP/1.1 431")
                .contains("8 KiB");
        assertThat(exchange("GET / HTTP/1.1\r\n" + "a:\r\n".repeat(129) + "\r\n"))
                .startsWith("HTTP/1.1 431")
                .contains("128 fields");
        assertThat(get("/" + "a".repeat(4096))).startsWith("HTTP/1.1 414").contains("4 KiB");
    }

    @Test
    void anAbsoluteUrlNamesThePathAndTheHost() throws IOException {
        serve(8, 100);
        assertThat(get("http://localhost:7401/health?x")).endsWith("stalled\n");
        assertThat(get("HTTP://[::1]")).contains("<title>Afterglow");
        assertThat(get("http://rebound.example/health")).startsWith("HTTP/1.1 403");
    }

    @Test
    void aRefusalWaitsForEarlierRepliesAndNamesItsLimit() throws IOException {
        serve(8, 100);
        slowMetrics.completeOnTimeout("first".getBytes(StandardCharsets.UTF_8), 100, TimeUnit.MILLISECONDS);
        assertThat(exchange("GET /metrics HTTP/1.1\r\n\r\n" + post(MEBIBYTE + 1) + "a".repeat(MEBIBYTE + 1)))
                .containsSubsequence("first", "HTTP/1.1 413", "1 MiB");
    }

    @Test
    void aBodyMayComeInChunksAndAfterBeingAskedFor() throws IOException {
        serve(8, 100);
        String chunked = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\nConnection: close\r\n";
        Socket socket = connect(chunked + "Expect: 100-continue\r\n\r\n");
        assertThat(readHead(socket)).startsWith("HTTP/1.1 100");
        socket.getOutputStream().write("2\r\nab\r\n1\r\nc\r\n0\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
        assertThat(rest(socket)).startsWith("HTTP/1.1 200").endsWith("\r\n\r\nabc");
        assertThat(exchange(chunked + "\r\n100001\r\n" + "a".repeat(MEBIBYTE + 1)))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void bothLoopbacksAnswer() throws IOException {
        assumeTrue(NetworkInterface.getByInetAddress(NetUtil.LOCALHOST6) != null, "this system has no IPv6");
        serve(8, 100);
        for (String host : List.of("127.0.0.1", "::1")) {
            try (Socket socket = new Socket(host, server.address().getPort())) {
                socket.getOutputStream().write("GET /health HTTP/1.0\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
                assertThat(rest(socket)).endsWith("stalled\n");
            }
        }
    }

    @Test
    void unfinishedBodiesShareOneBudgetAndGiveWayToSmallerRequests() throws Exception {
        serve(64, 100);
        for (int i = 0; i < 20; i++) connect(post(MEBIBYTE) + "a".repeat(MEBIBYTE - 1));
        await(() -> memory.load().refusals() >= 5);
        assertThat(memory.load().usedBytes()).isBetween(BUDGET - 2L * MEBIBYTE, (long) BUDGET);
        Socket told = firstWithInput();
        assertThat(rest(told)).startsWith("HTTP/1.1 503").contains("retry-after", Caller.NO_MEMORY);

        Socket smaller = connect(post(800_000) + "b".repeat(800_000));
        assertThat(readHead(smaller)).startsWith("HTTP/1.1 200");
        for (Socket socket : opened) socket.close();
        await(() -> memory.load().usedBytes() == 0);
    }

    @Test
    void unfinishedFramesCountToo() throws Exception {
        serve(64, 100);
        for (int i = 0; i < 20; i++) {
            Socket socket = webSocket();
            socket.getOutputStream().write(HexFormat.of().parseHex("81ff" + "0000000000100000"));
            socket.getOutputStream().write(new byte[MEBIBYTE]);
        }
        assertThat(closeCode(firstWithInput())).isEqualTo((short) 1013);
        for (Socket socket : opened) socket.close();
        await(() -> memory.load().usedBytes() == 0);
    }

    @Test
    void theAnswerForAClientThatIsGoneIsCancelled() throws Exception {
        serve(8, 100);
        Socket socket = connect(post(0));
        callers.take();
        socket.setSoLinger(true, 0);
        socket.close();
        await(neverAnswered::isCancelled);
    }

    @Test
    void aTakenPortIsNamed() throws IOException {
        serve(8, 100);
        assertThatThrownBy(() -> HttpServer.bind("second", HttpSettings.at(server.address()), Echo::new))
                .isInstanceOf(PortInUseException.class)
                .hasMessageContaining("HTTP port " + server.address().getPort());
    }

    private void serve(int connections, int rate) throws IOException {
        server = new HttpServer(
                "http-test",
                new HttpSettings(
                        ServedNetwork.ANY_PORT.listen(),
                        List.of("https://wallet.example/"),
                        List.of("node.example"),
                        connections,
                        rate),
                Echo::new,
                memory);
        server.start();
    }

    private static String post(int length) {
        return "POST / HTTP/1.1\r\nContent-Length: " + length + "\r\n\r\n";
    }

    private Socket webSocket() throws IOException {
        Socket socket = connect(UPGRADE + "\r\n");
        assertThat(readHead(socket)).startsWith("HTTP/1.1 101");
        return socket;
    }

    private static short closeCode(Socket socket) throws IOException {
        ByteBuffer frame = ByteBuffer.wrap(socket.getInputStream().readAllBytes());
        assertThat(frame.get(0)).isEqualTo((byte) 0x88);
        return frame.getShort(2);
    }

    private Socket firstWithInput() throws Exception {
        while (true) {
            for (Socket socket : opened) {
                if (socket.getInputStream().available() > 0) return socket;
            }
            Thread.sleep(5);
        }
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) Thread.sleep(5);
    }

    private static String rest(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    private String get(String path) {
        return exchange("GET " + path + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
    }

    private String exchange(String request) {
        try (Socket socket = connect(request)) {
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Socket connect(String request) throws IOException {
        Socket socket =
                new Socket(server.address().getAddress(), server.address().getPort());
        opened.add(socket);
        socket.setSoTimeout(60_000);
        socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    private static String readHead(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            assertThat(next).as(head.toString()).isNotNegative();
            head.append((char) next);
        }
        return head.toString();
    }
}
