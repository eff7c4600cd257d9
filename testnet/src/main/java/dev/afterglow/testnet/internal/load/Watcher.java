package dev.afterglow.testnet.internal.load;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.afterglow.consensus.node.internal.client.RpcClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Follows the blocks that one node has finalized and executed, through its subscription, as a client would. */
final class Watcher {
    /** After this long without a block, the node is asked whether it is still there. */
    private static final long QUIET_MILLIS = 1_000;

    private static final long RETRY_MILLIS = 50;
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Hears of each block once. */
    @FunctionalInterface
    interface Listener {
        void onBlock(long slot, List<String> transactionIds, long nanos);
    }

    /** The node had executed this slot when this was heard. */
    private record News(long slot, long nanos) {}

    private final HttpClient http =
            HttpClient.newBuilder().connectTimeout(Duration.ofSeconds(5)).build();
    private final BlockingQueue<News> news = new LinkedBlockingQueue<>();
    private final Endpoint endpoint;
    private final Listener listener;
    private long seenSlot;

    Watcher(Endpoint endpoint, long seenSlot, Listener listener) {
        this.endpoint = endpoint;
        this.seenSlot = seenSlot;
        this.listener = listener;
    }

    /** Watches until interrupted. */
    void run() throws InterruptedException {
        while (!Thread.interrupted()) {
            try {
                follow(endpoint.client());
            } catch (IOException | ExecutionException e) {
                endpoint.turnToNext();
                Thread.sleep(RETRY_MILLIS);
            }
        }
    }

    private void follow(RpcClient node) throws IOException, ExecutionException, InterruptedException {
        URI address = URI.create(node.address().resolve("/ws").toString().replaceFirst("(?i)^http", "ws"));
        WebSocket socket = http.newWebSocketBuilder()
                .buildAsync(address, new Notifications())
                .get();
        try {
            socket.sendText("{\"jsonrpc\":\"2.0\",\"id\":0,\"method\":\"slotSubscribe\"}", true)
                    .get();
            while (!socket.isInputClosed()) {
                News next = news.poll(QUIET_MILLIS, TimeUnit.MILLISECONDS);
                readBlocks(
                        node,
                        next != null
                                ? next
                                : new News(
                                        node.call("getStatus")
                                                .path("appliedSlot")
                                                .asLong(),
                                        System.nanoTime()));
            }
        } finally {
            socket.abort();
            news.clear();
        }
    }

    private void readBlocks(RpcClient node, News latest) throws IOException {
        for (; seenSlot < latest.slot(); seenSlot++) {
            List<String> ids = new ArrayList<>();
            node.call("getBlock", seenSlot + 1).path("transactions").forEach(id -> ids.add(id.asText()));
            listener.onBlock(seenSlot + 1, ids, latest.nanos());
        }
    }

    private final class Notifications implements WebSocket.Listener {
        private final StringBuilder message = new StringBuilder();

        @Override
        public @Nullable CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
            long now = System.nanoTime();
            message.append(part);
            if (last) {
                try {
                    news.add(new News(
                            JSON.readTree(message.toString())
                                    .at("/params/result/slot")
                                    .asLong(),
                            now));
                } catch (JsonProcessingException e) {
                    socket.abort();
                }
                message.setLength(0);
            }
            socket.request(1);
            return null;
        }
    }
}
