package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.tools.internal.cli.ChildJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code afterglow node} as an operator runs it, in a process with the smallest heap that the manual allows. */
final class PlainNode implements AutoCloseable {
    private static final int ANSWER_MILLIS = 30_000;

    private final InetSocketAddress http;
    private final Path log;
    private final Process process;
    private final Thread reaper;

    /** Starts it behind {@code prefix}, which may be empty. */
    PlainNode(Home home, List<String> prefix, String... jvmOptions) throws IOException {
        http = Objects.requireNonNull(home.config().http()).listen();
        log = home.folder().resolveSibling("node" + home.validator() + ".log");
        List<String> command = new ArrayList<>(prefix);
        command.addAll(ChildJvm.command(
                Stream.concat(Stream.of("-Xmx256m", "-XX:+ExitOnOutOfMemoryError"), Stream.of(jvmOptions))
                        .toArray(String[]::new)));
        command.addAll(List.of("node", "--home", home.folder().toString()));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        reaper = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(reaper);
    }

    RpcClient rpc() {
        return RpcClient.of("127.0.0.1:" + http.getPort());
    }

    Socket connect() throws IOException {
        Socket socket = new Socket(http.getAddress(), http.getPort());
        socket.setSoTimeout(ANSWER_MILLIS);
        return socket;
    }

    /** Returns the head of a POST, after whose reply the node closes the connection. */
    static byte[] postHead(int length) {
        return ("POST / HTTP/1.0\r\nContent-Length: " + length + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII);
    }

    /** Returns the whole response, from a new connection. */
    String get(String path) throws IOException {
        return exchange("GET " + path + " HTTP/1.0\r\n\r\n");
    }

    /** Asks on a new connection, as a client that comes in the middle of things would. */
    long slot() throws IOException {
        String call = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"getSlot\"}";
        String response = exchange(new String(postHead(call.length()), StandardCharsets.US_ASCII) + call);
        Matcher result = Pattern.compile("\"result\":(\\d+)").matcher(response);
        if (!result.find()) throw new IOException("getSlot got " + response);
        return Long.parseLong(result.group(1));
    }

    /** Returns the value of one series, named without "afterglow_" and up to the end of its label's value. */
    long metric(String series) throws IOException {
        String line = get("/metrics")
                .lines()
                .filter(candidate -> candidate.matches("afterglow_" + Pattern.quote(series) + "(\",})? .*"))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no metric " + series));
        return (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1));
    }

    void awaitHealthy() throws Exception {
        Networks.await(this, () -> {
            requireAlive();
            return log().contains("HTTP on") && get("/health").endsWith("ok\n");
        });
    }

    Duration cpuTime() {
        return process.info().totalCpuDuration().orElse(Duration.ZERO);
    }

    void requireAlive() {
        assertThat(process.isAlive()).as("the life of %s", this).isTrue();
    }

    String log() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String exchange(String request) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        Runtime.getRuntime().removeShutdownHook(reaper);
    }

    @Override
    public String toString() {
        return "the node with the log " + log + ":\n" + log();
    }
}
