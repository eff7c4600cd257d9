package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** The reply to one message while it is put together. Each answer is written at once, and paid for as it grows. */
final class Answers {
    private static final byte[] OPEN = {'['};
    private static final byte[] COMMA = {','};
    private static final byte[] CLOSE = {']'};

    private final CompletableFuture<Body> reply = new CompletableFuture<>();
    private final Caller client;
    private final boolean batch;
    private final List<JsonNode> ids;
    private final AtomicReferenceArray<List<byte[]>> written;
    private final AtomicInteger missing;
    private final AtomicLong writtenBytes = new AtomicLong();
    private final long prepaid;
    private final List<Runnable> afterReply = new CopyOnWriteArrayList<>();

    /** Takes over {@code prepaid} reserved bytes, which cover the ids and a short error for each call. */
    Answers(RequestReader.Message message, Caller client, long prepaid) {
        this.client = client;
        this.batch = message.batch();
        this.ids = message.requests().stream().map(Request::id).toList();
        this.written = new AtomicReferenceArray<>(ids.size());
        this.missing = new AtomicInteger(ids.size());
        this.prepaid = prepaid;
    }

    static byte[] error(JsonNode id, CallException failure) {
        return StrictJson.write(envelope(id, failure));
    }

    CompletableFuture<Body> reply() {
        return reply;
    }

    long writtenBytes() {
        return writtenBytes.get();
    }

    void afterReply(Runnable task) {
        afterReply.add(task);
    }

    void succeed(int call, JsonNode result) {
        answer(call, envelope(ids.get(call)).set("result", result));
    }

    void fail(int call, Throwable failure) {
        answer(call, envelope(ids.get(call), CallException.from(failure)));
    }

    private void answer(int call, JsonNode answer) {
        JsonNode id = ids.get(call);
        if (reply.isDone()) return;
        if (!id.isMissingNode()) written.set(call, write(id, answer));
        if (missing.decrementAndGet() == 0) {
            // From here on the connection pays.
            client.release(prepaid + writtenBytes.get());
            reply.complete(join());
        }
    }

    private List<byte[]> write(JsonNode id, JsonNode answer) {
        PaidOutput out = new PaidOutput();
        try {
            StrictJson.write(answer, out);
            writtenBytes.addAndGet(out.paid);
            return out.pieces;
        } catch (IOException | RuntimeException e) {
            client.release(out.paid);
            return List.of(error(id, out.refused ? CallException.noMemory() : CallException.from(e)));
        }
    }

    private Body join() {
        List<byte[]> pieces = new ArrayList<>();
        for (int call = 0; call < written.length(); call++) {
            List<byte[]> answer = written.get(call);
            if (answer == null) continue;
            if (batch) pieces.add(pieces.isEmpty() ? OPEN : COMMA);
            pieces.addAll(answer);
        }
        if (batch && !pieces.isEmpty()) pieces.add(CLOSE);
        return new Body(pieces, List.copyOf(afterReply));
    }

    private static ObjectNode envelope(JsonNode id) {
        return StrictJson.object().put("jsonrpc", "2.0").set("id", id);
    }

    private static ObjectNode envelope(JsonNode id, CallException failure) {
        return envelope(id).set("error", failure.toJson());
    }

    /** Keeps each buffer that the JSON writer hands over, a few kilobytes at a time. */
    private final class PaidOutput extends OutputStream {
        final List<byte[]> pieces = new ArrayList<>(1);
        long paid;
        boolean refused;

        @Override
        public void write(byte[] bytes, int from, int length) {
            refused = refused || !client.reserve(length);
            if (refused) throw CallException.noMemory();
            paid += length;
            pieces.add(Arrays.copyOfRange(bytes, from, from + length));
        }

        @Override
        public void write(int oneByte) {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }
    }
}
