package dev.afterglow.consensus.node.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.net.internal.common.PortInUseException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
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

    private final BlockingQueue<Client> callers = new LinkedBlockingQueue<>();
    private final BlockingQueue<Client> gone = new LinkedBlockingQueue<>();
    private final CompletableFuture<byte[]> slowMetrics = new CompletableFuture<>();
    private HttpServer server;

    private final class Echo implements Endpoints {
        @Override
        public CompletableFuture<byte[]> call(byte[] message, Client client) {
            callers.add(client);
            return CompletableFuture.completedFuture(message);
        }

        @Override
        public CompletableFuture<byte[]> metrics() {
            return slowMetrics;
        }

        @Override
        public Optional<String> trouble() {
            return Optional.of("stalled");
        }

        @Override
        public void onClosed(Client client) {
            gone.add(client);
        }
    }

    @AfterEach
    void stop() {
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
                        + "ClientConnection: close\r\nContent-Length: 2\r\n\r\n{}");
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
        assertThat(exchange("HEAD / HTTP/1.0\r\n\r\n"))
                .startsWith("HTTP/1.1 200")
                .endsWith("\r\n\r\n");
        assertThat(exchange("this is not HTTP\r\n\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void anOversizedBodyIsRefusedUnread() throws IOException {
        serve(8, 100);
        assertThat(exchange("POST / HTTP/1.1\r\nConnection: close\r\nContent-Length: "
                        + (ServerState.MAX_BODY_BYTES + 1) + "\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void aConnectionOverTheLimitIsToldSoUntilAnotherCloses() throws IOException {
        serve(1, 1_000_000);
        try (Socket first = connect(UPGRADE + "\r\n")) {
            assertThat(readHead(first)).startsWith("HTTP/1.1 101");
            assertThat(get("/")).startsWith("HTTP/1.1 503").contains("too many connections");
        }
        assertThat(Stream.generate(() -> get("/")).limit(10_000).anyMatch(reply -> reply.startsWith("HTTP/1.1 200")))
                .isTrue();
    }

    @Test
    void aClientOverItsRateIsSlowed() throws IOException {
        serve(8, 1);
        String reply = exchange("GET /icon.svg HTTP/1.1\r\n\r\n".repeat(100) + "GET /icon.svg HTTP/1.0\r\n\r\n");
        assertThat(reply).startsWith("HTTP/1.1 200").contains("HTTP/1.1 429");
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
            Client client = callers.take();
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

    @Test
    void aTakenPortIsNamed() throws IOException {
        serve(8, 100);
        assertThatThrownBy(() -> HttpServer.bind("second", HttpSettings.at(server.address()), Echo::new))
                .isInstanceOf(PortInUseException.class)
                .hasMessageContaining("HTTP port " + server.address().getPort());
    }

    private void serve(int connections, int rate) throws IOException {
        server = HttpServer.bind(
                "http-test",
                new HttpSettings(
                        ServedNetwork.ANY_PORT.listen(),
                        List.of("https://wallet.example/"),
                        List.of("node.example"),
                        connections,
                        rate),
                Echo::new);
        server.start();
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
