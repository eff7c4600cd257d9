package dev.afterglow.consensus.node.internal.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import java.net.URI;
import java.net.http.WebSocket;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A WebSocket to a node, which keeps replies and each subscription's notifications apart. */
final class TestSocket implements WebSocket.Listener, AutoCloseable {
    private static final int PATIENCE_MINUTES = 2;

    private final BlockingQueue<JsonNode> replies = new LinkedBlockingQueue<>();
    private final Map<Long, BlockingQueue<JsonNode>> notifications = new ConcurrentHashMap<>();
    private final StringBuilder parts = new StringBuilder();
    private final WebSocket socket;

    TestSocket(ServedNetwork network, int validator) {
        URI address = URI.create(network.uri(validator, "/ws").toString().replace("http:", "ws:"));
        socket = ServedNetwork.HTTP
                .newWebSocketBuilder()
                .buildAsync(address, this)
                .join();
    }

    JsonNode reply(String method, Object... params) throws InterruptedException {
        socket.sendText(ServedNetwork.request(method, params), true).join();
        return take(replies);
    }

    JsonNode call(String method, Object... params) throws InterruptedException {
        JsonNode reply = reply(method, params);
        assertThat(reply.has("result")).as("%s", reply).isTrue();
        return reply.get("result");
    }

    JsonNode notification(JsonNode subscription) throws InterruptedException {
        return take(queueOf(subscription));
    }

    JsonNode next(JsonNode subscription) throws InterruptedException {
        return notification(subscription).at("/params/result");
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        parts.append(text);
        if (last) {
            JsonNode message = ServedNetwork.parse(parts.toString());
            parts.setLength(0);
            (message.has("id") ? replies : queueOf(message.at("/params/subscription"))).add(message);
        }
        return WebSocket.Listener.super.onText(from, text, last);
    }

    @Override
    public void close() {
        socket.abort();
    }

    private BlockingQueue<JsonNode> queueOf(JsonNode subscription) {
        return notifications.computeIfAbsent(subscription.asLong(), absent -> new LinkedBlockingQueue<>());
    }

    private static JsonNode take(BlockingQueue<JsonNode> messages) throws InterruptedException {
        return Objects.requireNonNull(messages.poll(PATIENCE_MINUTES, TimeUnit.MINUTES), "no message came");
    }
}
