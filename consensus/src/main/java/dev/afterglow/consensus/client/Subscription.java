package dev.afterglow.consensus.client;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.json.Field;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a node announces, in order, with nothing left out or repeated. When the connection is lost, {@link #next} connects
 * again and goes on after the last item that it returned. A slow reader loses nothing, and holds a few megabytes at most.
 *
 * <p>One thread at a time calls {@link #next}; any may call {@link #close}.
 *
 * @param <T> the type of the items
 */
public final class Subscription<T> implements AutoCloseable {
    private static final long SHORTEST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 2_000;

    /** What to ask for at first, how to read an item, and what to ask for after it. */
    record Topic<T>(
            String method, Map<String, ?> first, Function<Field, T> format, Function<T, Map<String, ?>> after) {}

    private final Client client;
    private final String network;
    private final Topic<T> topic;
    private Map<String, ?> position;
    private long pauseMillis = SHORTEST_PAUSE_MILLIS;
    private volatile @Nullable Socket socket;
    private volatile boolean closed;

    Subscription(Client client, String network, Topic<T> topic) {
        this.client = client;
        this.network = network;
        this.topic = topic;
        this.position = topic.first();
    }

    /**
     * Waits for the next item. Returns nothing if none came in time, also while the node is away, or once this is closed.
     *
     * @throws RpcException if the node refuses the subscription, for instance because what comes next was pruned
     * @throws IOException if the node's messages make no sense, or it has come back in another network
     */
    public Optional<T> next(Duration timeout) throws IOException, InterruptedException {
        Deadline deadline = new Deadline(timeout);
        do {
            Socket open = socket == null ? connect() : socket;
            if (closed) break;
            if (open == null || open.isLost()) {
                disconnect();
                Thread.sleep(Math.min(pauseMillis, deadline.millisLeft()));
                pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis);
                continue;
            }
            Optional<T> item = receive(open, deadline);
            if (item.isPresent()) return item;
        } while (!deadline.hasPassed());
        return Optional.empty();
    }

    /** Ends the subscription, and the wait of {@link #next}. */
    @Override
    public void close() {
        closed = true;
        disconnect();
    }

    /** Returns null if the node is away. */
    private @Nullable Socket connect() throws IOException, InterruptedException {
        if (closed) return null;
        String found;
        try {
            found = client.status().network();
        } catch (IOException away) {
            return null;
        }
        if (!found.equals(network)) throw new IOException(client.address() + " now serves another network");
        Socket opened = Socket.open(client.address(), topic.method(), position);
        socket = opened;
        if (closed) disconnect();
        return opened;
    }

    private Optional<T> receive(Socket open, Deadline deadline) throws IOException, InterruptedException {
        try {
            for (JsonNode message = open.take(deadline); message != null; message = open.take(deadline)) {
                requireNoError(message.has("params") ? message.at("/params/error") : message.path("error"));
                pauseMillis = SHORTEST_PAUSE_MILLIS;
                if (!message.has("params")) continue;
                T item = client.read(topic.format(), topic.method(), message.at("/params/result"));
                position = topic.after().apply(item);
                return Optional.of(item);
            }
        } catch (IOException e) {
            // A later call must not go on past what it could not read.
            open.close();
            if (!(e instanceof RpcException refusal && refusal.code() == RpcException.OVER_LIMIT)) throw e;
        }
        return Optional.empty();
    }

    private static void requireNoError(JsonNode error) throws RpcException {
        if (error.isObject()) {
            throw new RpcException(
                    error.path("code").asInt(), error.path("message").asText());
        }
    }

    private void disconnect() {
        Socket open = socket;
        socket = null;
        if (open != null) open.close();
    }
}
