package dev.afterglow.consensus.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One WebSocket to a node, for one subscription. It reads without pause, since the JDK's client can miss the end of a
 * connection while it has no demand. If too much waits to be taken, it hangs up, and the subscription comes back for the rest.
 */
final class Socket {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
    /** After this long in silence the node is pinged, and after as long again it counts as lost. */
    private static final long QUIET_MILLIS = 10_000;

    private static final int MOST_WAITING_CHARS = 4 << 20;
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private final WebSocket socket;
    private final Inbox inbox;
    private long silentMillis;
    private volatile boolean lost;

    private Socket(WebSocket socket, Inbox inbox) {
        this.socket = socket;
        this.inbox = inbox;
    }

    /** Connects and makes one call. Returns null if the node cannot be reached. */
    static @Nullable Socket open(URI node, String method, Object parameter) throws IOException, InterruptedException {
        String call = JSON.writeValueAsString(
                Map.of("jsonrpc", "2.0", "id", 0, "method", method, "params", List.of(parameter)));
        URI address = URI.create(node.toString().replaceFirst("(?i)^http", "ws").replaceFirst("/*$", "/ws"));
        Inbox inbox = new Inbox();
        CompletableFuture<WebSocket> opening =
                HTTP.newWebSocketBuilder().connectTimeout(CONNECT_TIMEOUT).buildAsync(address, inbox);
        try {
            return new Socket(
                    opening.thenCompose(opened -> opened.sendText(call, true)).get(), inbox);
        } catch (ExecutionException | InterruptedException e) {
            CompletableFuture<?> unused = opening.thenAccept(WebSocket::abort);
            if (e instanceof InterruptedException interrupted) throw interrupted;
            return null;
        }
    }

    boolean isLost() {
        return lost;
    }

    /** Returns the next message, or null if the time runs out or the connection is lost. */
    @Nullable
    JsonNode take(Deadline deadline) throws IOException, InterruptedException {
        while (!lost) {
            long wait = Math.min(deadline.millisLeft(), QUIET_MILLIS - silentMillis % QUIET_MILLIS);
            Optional<String> next = inbox.messages.poll(wait, TimeUnit.MILLISECONDS);
            if (next == null) {
                onSilence(wait);
                if (deadline.hasPassed()) break;
            } else if (next.isEmpty()) {
                close();
            } else {
                silentMillis = 0;
                inbox.waitingChars.addAndGet(-next.get().length());
                return JSON.readTree(next.get());
            }
        }
        return null;
    }

    void close() {
        lost = true;
        socket.abort();
        inbox.messages.add(Optional.empty());
    }

    private void onSilence(long millis) {
        silentMillis += millis;
        if (millis == 0 || silentMillis % QUIET_MILLIS != 0) return;
        if (silentMillis > QUIET_MILLIS && !inbox.ponged) {
            close();
        } else {
            inbox.ponged = false;
            CompletableFuture<?> unused = socket.sendPing(ByteBuffer.allocate(0));
        }
    }

    private static final class Inbox implements WebSocket.Listener {
        /** An empty item stands for the connection's end. */
        final BlockingQueue<Optional<String>> messages = new LinkedBlockingQueue<>();

        private final StringBuilder partial = new StringBuilder();
        final AtomicInteger waitingChars = new AtomicInteger();
        volatile boolean ponged;

        @Override
        public void onOpen(WebSocket socket) {
            socket.request(Long.MAX_VALUE);
        }

        @Override
        public @Nullable CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
            if (waitingChars.addAndGet(part.length()) > MOST_WAITING_CHARS) {
                socket.abort();
                messages.add(Optional.empty());
                return null;
            }
            partial.append(part);
            if (last) {
                messages.add(Optional.of(partial.toString()));
                partial.setLength(0);
            }
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onPong(WebSocket socket, ByteBuffer message) {
            ponged = true;
            return null;
        }

        @Override
        public @Nullable CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
            messages.add(Optional.empty());
            return null;
        }

        @Override
        public void onError(WebSocket socket, Throwable error) {
            messages.add(Optional.empty());
        }
    }
}
