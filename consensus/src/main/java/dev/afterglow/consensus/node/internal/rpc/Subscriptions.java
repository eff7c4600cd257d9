package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The subscriptions of all WebSockets. Each is a {@link Feed} that knows its place and reads on from there, so the past and
 * the present reach a client the same way, and nothing falls between them.
 *
 * <p>Invariant: a socket has at most one read waiting or one portion unsent. So a client that reads slowly only falls
 * behind, and takes one turn at the disk however many subscriptions it has.
 */
final class Subscriptions {
    static final int MOST_A_SOCKET = 64;

    /** What a subscription takes beside its parameters. */
    private static final int OWN_BYTES = 512;

    /** What one subscription has yet to tell. For the reading thread. */
    interface Feed {
        /** Sends a bounded portion. An exception ends the subscription, and is told to the client. */
        Progress sendSome(Consumer<JsonNode> results);
    }

    enum Progress {
        MORE,
        UP_TO_DATE,
        ENDED
    }

    private record Subscription(long number, String topic, Feed feed, long bytes) {}

    private final ReadQueue reads;
    private final Map<Caller, Socket> sockets = new ConcurrentHashMap<>();
    private final AtomicLong lastNumber = new AtomicLong();

    Subscriptions(ReadQueue reads) {
        this.reads = reads;
    }

    /** Adds the two methods of a topic such as "event". The feed is made on the server's thread. */
    void addTopic(Dispatcher dispatcher, String topic, List<String> parameters, Function<Call, Feed> feed) {
        dispatcher.addQuick(
                topic + "Subscribe",
                parameters,
                call -> LongNode.valueOf(socketOf(call).add(topic, feed.apply(call), call)));
        dispatcher.addQuick(
                topic + "Unsubscribe",
                List.of("subscription"),
                call -> BooleanNode.valueOf(
                        socketOf(call).remove(topic, call.get("subscription").whole(0, Long.MAX_VALUE))));
    }

    /** Has every feed look for news. On any thread. */
    void wake() {
        sockets.values().forEach(Socket::wake);
    }

    void forget(Caller client) {
        Socket socket = sockets.remove(client);
        if (socket != null) socket.close();
    }

    private Socket socketOf(Call call) {
        if (!call.client().canPush()) {
            throw new CallException(CallException.UNAVAILABLE, "subscriptions need a WebSocket; connect to /ws");
        }
        return sockets.computeIfAbsent(call.client(), Socket::new);
    }

    /** One connection's subscriptions, which take turns. */
    private final class Socket {
        private final Caller client;
        private final Map<Long, Subscription> all = new LinkedHashMap<>();

        /** Those whose reply has gone out, which alone may send. */
        private final Set<Long> announced = new LinkedHashSet<>();

        private final Set<Long> due = new LinkedHashSet<>();
        private boolean busy;

        Socket(Caller client) {
            this.client = client;
        }

        synchronized long add(String topic, Feed feed, Call call) {
            for (Subscription earlier : all.values()) {
                if (earlier.feed().equals(feed)) return earlier.number();
            }
            if (all.size() >= MOST_A_SOCKET) {
                throw new CallException(
                        CallException.OVER_LIMIT,
                        "over the limit of " + MOST_A_SOCKET
                                + " subscriptions on a socket; end one, or open another socket");
            }
            long bytes = OWN_BYTES + Request.weigh(call.params());
            if (!client.reserve(bytes)) throw CallException.noMemory();
            long number = lastNumber.incrementAndGet();
            all.put(number, new Subscription(number, topic, feed, bytes));
            call.afterReply().accept(() -> announce(number));
            return number;
        }

        synchronized boolean remove(String topic, long number) {
            Subscription subscription = all.get(number);
            if (subscription == null || !subscription.topic().equals(topic)) return false;
            all.remove(number);
            announced.remove(number);
            due.remove(number);
            client.release(subscription.bytes());
            return true;
        }

        synchronized void close() {
            List.copyOf(all.values()).forEach(subscription -> remove(subscription.topic(), subscription.number()));
        }

        void wake() {
            synchronized (this) {
                due.addAll(announced);
            }
            schedule();
        }

        private void announce(long number) {
            synchronized (this) {
                if (!all.containsKey(number)) return;
                announced.add(number);
                due.add(number);
            }
            schedule();
        }

        private void schedule() {
            synchronized (this) {
                if (busy || due.isEmpty()) return;
                busy = true;
            }
            try {
                reads.add(client, this::sendNext);
            } catch (RejectedExecutionException e) {
                // The node is stopping, and its sockets with it.
            }
        }

        private void sendNext() {
            Subscription next = takeDue();
            if (next != null) send(next);
            client.whenPushed(() -> {
                synchronized (this) {
                    busy = false;
                }
                schedule();
            });
        }

        private synchronized @Nullable Subscription takeDue() {
            if (due.isEmpty()) return null;
            Long number = due.iterator().next();
            due.remove(number);
            return all.get(number);
        }

        private void send(Subscription subscription) {
            Progress progress;
            try {
                progress = subscription
                        .feed()
                        .sendSome(
                                result -> push(subscription, subscription.topic() + "Notification", "result", result));
            } catch (RuntimeException | Error e) {
                push(
                        subscription,
                        "subscriptionEnded",
                        "error",
                        CallException.from(e).toJson());
                progress = Progress.ENDED;
            }
            synchronized (this) {
                if (progress == Progress.ENDED) remove(subscription.topic(), subscription.number());
                if (progress == Progress.MORE && all.containsKey(subscription.number())) due.add(subscription.number());
            }
        }

        private void push(Subscription subscription, String method, String field, JsonNode value) {
            ObjectNode message = StrictJson.object().put("jsonrpc", "2.0").put("method", method);
            message.putObject("params")
                    .put("subscription", subscription.number())
                    .set(field, value);
            byte[] text = StrictJson.write(message);
            // Under the lock, so that nothing follows the reply to an unsubscribe.
            synchronized (this) {
                if (all.containsKey(subscription.number())) client.push(text);
            }
        }
    }
}
