package dev.afterglow.consensus.node.internal.rpc;

import static dev.afterglow.consensus.node.internal.ServedNetwork.parse;
import static dev.afterglow.consensus.node.internal.ServedNetwork.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.sun.management.ThreadMXBean;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.Admission;
import dev.afterglow.ledger.internal.chain.Hash;
import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** What a message may cost, and whose turn it is, in front of made-up methods. */
class DispatcherTest {
    private final Queue<Runnable> reader = new ArrayDeque<>();
    private final Dispatcher dispatcher = new Dispatcher(new ReadQueue(reader::add));
    private final Payer client = new Payer();

    private static final class Payer implements Caller {
        long left = 1 << 20;

        @Override
        public boolean mayCall() {
            return true;
        }

        @Override
        public boolean reserve(long bytes) {
            if (bytes > left) return false;
            left -= bytes;
            return true;
        }

        @Override
        public void release(long bytes) {
            left += bytes;
        }

        @Override
        public boolean canPush() {
            return false;
        }

        @Override
        public void push(byte[] message) {
            throw new AssertionError();
        }
    }

    @Test
    void nothingIsBuiltFromWhatHasNotTheShapeOfARequest() {
        String objects = Collections.nCopies(250_000, "{}").toString();
        RequestReader.read(request("get", 1).getBytes(UTF_8), method -> false);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        for (String params : List.of(objects, "[" + objects + "]", "[1,{\"full\":" + objects + "}]")) {
            byte[] message =
                    ("{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"get\",\"params\":" + params + "}").getBytes(UTF_8);
            long before = threads.getCurrentThreadAllocatedBytes();
            RequestReader.read(message, method -> false);
            assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(message.length);
        }
    }

    @Test
    void aResultThatOutgrowsTheMemoryIsGivenUpAndTheOthersAreKept() {
        dispatcher.addRead(
                "list",
                List.of("size"),
                call -> StrictJson.streamedList((int) call.get("size").slot(), index -> TextNode.valueOf("item")));
        CompletableFuture<Body> reply = send(List.of(request("list", Integer.MAX_VALUE), request("list", 2)), client);
        reader.remove().run();

        JsonNode answers = json(reply);
        assertThat(answers.at("/0/error/code").asInt()).isEqualTo(-32003);
        assertThat(answers.at("/0/error/message").asText()).isEqualTo(Caller.NO_MEMORY);
        assertThat(answers.at("/1/result")).hasSize(2);
        assertThat(client.left).isEqualTo(1 << 20);
    }

    @Test
    void aMethodWithoutRoomIsRefusedAndTheRestOfTheBatchIsNot() {
        dispatcher.addQuick("take", List.of("item"), call -> call.get("item").value());
        dispatcher.addQuick("echo", List.of("item"), call -> call.get("item").value());
        dispatcher.gate("take", () -> true, () -> new CallException(CallException.MEMPOOL_FULL, "full"));

        // Only parameters that come after the method's name can be passed over.
        String take = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"take\",\"params\":[\"a\"]}";
        JsonNode answers = json(send(List.of(take, request("echo", "b")), client));

        assertThat(answers.at("/0/error/code").asInt()).isEqualTo(-32002);
        assertThat(answers.at("/1/result").asText()).isEqualTo("b");
    }

    @Test
    void aMessageThatCannotBeKeptIsRefusedUnderItsId() {
        dispatcher.addRead("echo", List.of("text"), call -> call.get("text").value());
        JsonNode refusal = json(send(request("echo", "a".repeat(600_000)), client));
        assertThat(refusal.at("/error/code").asInt()).isEqualTo(-32003);
        assertThat(refusal.get("id").asInt()).isEqualTo(1);
        assertThat(reader).isEmpty();
    }

    @Test
    void nobodyWaitsBehindAnothersBatch() {
        AtomicLong turn = new AtomicLong();
        dispatcher.addRead("turn", List.of(), call -> LongNode.valueOf(turn.incrementAndGet()));
        CompletableFuture<Body> batch = send(Collections.nCopies(256, request("turn")), new Payer());
        CompletableFuture<Body> single = send(request("turn"), client);
        reader.remove().run();
        assertThat(json(single).get("result").asInt()).isEqualTo(2);
        assertThat(json(batch)).hasSize(256);
    }

    @Test
    void waitsOnOneTransactionDoNotPileUpWhenTheirClientsGo() {
        Admission.Accepted pending = new Admission.Accepted(Hash.ZERO, new CompletableFuture<>());
        OutcomeWaiters waiters =
                new OutcomeWaiters(status -> TextNode.valueOf(status.stage().name()));
        List<CompletableFuture<JsonNode>> waits = new ArrayList<>();
        dispatcher.addAsync("wait", List.of(), call -> {
            CompletableFuture<JsonNode> result = new CompletableFuture<>();
            waiters.add(pending, 50_000, result);
            waits.add(result);
            return result;
        });
        send(Collections.nCopies(256, request("wait")), client).cancel(false);
        assertThat(waits).hasSize(256).allMatch(CompletableFuture::isCancelled);
        assertThat(pending.outcome().getNumberOfDependents()).isEqualTo(1);
    }

    private CompletableFuture<Body> send(Object message, Caller from) {
        return dispatcher.handle(message.toString().getBytes(UTF_8), from);
    }

    private static JsonNode json(CompletableFuture<Body> reply) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        reply.getNow(Body.EMPTY).pieces().forEach(text::writeBytes);
        return parse(text.toString(UTF_8));
    }
}
