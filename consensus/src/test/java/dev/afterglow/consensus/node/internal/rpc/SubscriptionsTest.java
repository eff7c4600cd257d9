package dev.afterglow.consensus.node.internal.rpc;

import static dev.afterglow.consensus.node.internal.ServedNetwork.parse;
import static dev.afterglow.consensus.node.internal.ServedNetwork.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The pace, order and cost of subscriptions, with a feed that counts down from its parameter. */
class SubscriptionsTest {
    private final Queue<Runnable> reader = new ArrayDeque<>();
    private final ReadQueue reads = new ReadQueue(reader::add);
    private final Dispatcher dispatcher = new Dispatcher(reads);
    private final Subscriptions subscriptions = new Subscriptions(reads);
    private final SlowReader client = new SlowReader();

    private static final class SlowReader implements Caller {
        final List<JsonNode> heard = new ArrayList<>();
        final Queue<Runnable> onceRead = new ArrayDeque<>();
        long held;

        @Override
        public boolean mayCall() {
            return true;
        }

        @Override
        public boolean reserve(long bytes) {
            held += bytes;
            return true;
        }

        @Override
        public void release(long bytes) {
            held -= bytes;
        }

        @Override
        public boolean canPush() {
            return true;
        }

        @Override
        public void push(byte[] message) {
            heard.add(parse(new String(message, UTF_8)));
        }

        @Override
        public void whenPushed(Runnable task) {
            onceRead.add(task);
        }
    }

    @BeforeEach
    void addTopic() {
        subscriptions.addTopic(dispatcher, "count", List.of("from"), call -> {
            AtomicLong left = new AtomicLong(call.get("from").slot());
            return results -> {
                if (left.get() == 0) throw CallException.pruned(7);
                results.accept(LongNode.valueOf(left.getAndDecrement()));
                return Subscriptions.Progress.MORE;
            };
        });
    }

    @Test
    void nothingOvertakesTheReply() {
        Body reply = dispatcher
                .handle(request("countSubscribe", 9).getBytes(UTF_8), client)
                .join();
        subscriptions.wake();
        work();
        assertThat(client.heard).isEmpty();

        reply.afterwards().forEach(Runnable::run);
        work();
        assertThat(client.heard).hasSize(1);
    }

    @Test
    void subscriptionsTakeTurnsAndWaitForTheClientToRead() {
        call("countSubscribe", 100);
        JsonNode second = call("countSubscribe", 200).get("result");
        subscriptions.wake();
        work();
        assertThat(results()).containsExactly(100L);

        read(3);
        assertThat(call("countUnsubscribe", second).get("result").asBoolean()).isTrue();
        read(2);
        assertThat(results()).containsExactly(100L, 200L, 99L, 199L, 98L, 97L);
        assertThat(call("countUnsubscribe", second).get("result").asBoolean()).isFalse();
    }

    @Test
    void aFeedThatCannotGoOnSaysWhyAndCostsNoMore() {
        call("countSubscribe", 1);
        work();
        read(1);

        assertThat(client.heard.get(1).get("method").asText()).isEqualTo("subscriptionEnded");
        assertThat(client.heard.get(1).at("/params/error/data/firstSlot").asInt())
                .isEqualTo(7);
        assertThat(client.held).isZero();
    }

    @Test
    void aSocketHasALimitAndPaysUntilItGoes() {
        for (int count = 0; count < 64; count++) {
            assertThat(call("countSubscribe", 1).has("result")).isTrue();
        }
        JsonNode refusal = call("countSubscribe", 1).get("error");
        assertThat(refusal.get("code").asInt()).isEqualTo(-32003);
        assertThat(refusal.get("message").asText()).contains("64 subscriptions");
        assertThat(client.held).isPositive();

        subscriptions.forget(client);
        work();
        assertThat(client.held).isZero();
        assertThat(client.heard).isEmpty();
    }

    private JsonNode call(String method, Object parameter) {
        Body reply = dispatcher
                .handle(request(method, parameter).getBytes(UTF_8), client)
                .join();
        reply.afterwards().forEach(Runnable::run);
        return parse(new String(reply.pieces().get(0), UTF_8));
    }

    private void read(int portions) {
        for (int portion = 0; portion < portions; portion++) {
            client.onceRead.remove().run();
            work();
        }
    }

    private void work() {
        while (!reader.isEmpty()) reader.remove().run();
    }

    private List<Long> results() {
        return client.heard.stream()
                .map(message -> message.at("/params/result").asLong())
                .toList();
    }
}
