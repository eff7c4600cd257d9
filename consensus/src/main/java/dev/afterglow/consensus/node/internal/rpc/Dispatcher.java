package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.afterglow.consensus.node.internal.http.Body;
import dev.afterglow.consensus.node.internal.http.Caller;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** JSON-RPC 2.0: runs the methods that a message calls, within the client's rate and memory. */
final class Dispatcher {
    private static final long MAX_BATCH_RESULT_BYTES = 8 << 20;

    /** What a call takes while it waits for its answer, beside its id and parameters. */
    private static final int CALL_BYTES = 1024;

    private static final String TOO_FAST = "too many calls from this address (http.calls_per_second); slow down";
    private static final String BATCH_TOO_LARGE = "the results of this batch are over 8 MiB; ask for less at once";
    private static final String NOT_A_REQUEST =
            "a request is like {\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"getBlock\",\"params\":[1]}";

    /** Begins a call, and sees to it that it gets its answer. */
    private interface Handler {
        void run(Call call, Answers answers, int index);
    }

    private record Method(List<String> parameters, boolean keepsParameters, Handler handler) {}

    private record Gate(BooleanSupplier isShut, Supplier<CallException> refusal) {}

    private final Map<String, Method> methods = new TreeMap<>();
    private final Map<String, Gate> gates = new HashMap<>();
    private final ReadQueue reads;

    Dispatcher(ReadQueue reads) {
        this.reads = reads;
    }

    /** Adds a method that is over at once. */
    void addQuick(String name, List<String> parameters, Function<Call, JsonNode> method) {
        methods.put(
                name,
                new Method(parameters, false, (call, answers, index) -> answers.succeed(index, method.apply(call))));
    }

    /**
     * Adds a method that begins on the server's thread, and so must not block. It must not keep the call. Its result is
     * cancelled if the client goes.
     */
    void addAsync(String name, List<String> parameters, Function<Call, CompletableFuture<JsonNode>> method) {
        methods.put(
                name,
                new Method(
                        parameters,
                        false,
                        (call, answers, index) ->
                                await(method.apply(call), answers, index, result -> answers.succeed(index, result))));
    }

    /** Adds a method that may wait for the disk, and have a large result. */
    void addRead(String name, List<String> parameters, Function<Call, JsonNode> method) {
        methods.put(
                name,
                new Method(
                        parameters,
                        true,
                        (call, answers, index) -> reads.add(call.client(), () -> read(method, call, answers, index))));
    }

    /**
     * Adds a read that first waits for something. The wait begins on the server's thread, and so must not block. It is
     * cancelled if the client goes.
     */
    <T> void addReadAfter(
            String name,
            List<String> parameters,
            Function<Call, CompletableFuture<T>> wait,
            BiFunction<Call, T, JsonNode> method) {
        methods.put(
                name,
                new Method(
                        parameters,
                        true,
                        (call, answers, index) -> await(
                                wait.apply(call),
                                answers,
                                index,
                                awaited -> reads.add(
                                        call.client(),
                                        () -> read(same -> method.apply(same, awaited), call, answers, index)))));
    }

    /** Refuses a method's calls without reading their parameters while it has no room, so that overload is cheap. */
    void gate(String name, BooleanSupplier isShut, Supplier<CallException> refusal) {
        gates.put(name, new Gate(isShut, refusal));
    }

    private boolean isShut(String method) {
        Gate gate = gates.get(method);
        return gate != null && gate.isShut().getAsBoolean();
    }

    CompletableFuture<Body> handle(byte[] text, Caller client) {
        RequestReader.Message message;
        try {
            message = RequestReader.read(text, this::isShut);
        } catch (CallException wrong) {
            return refuse(NullNode.instance, wrong, client);
        }
        List<Request> requests = message.requests();
        long bytes = requests.stream().mapToLong(this::bytesKeptFor).sum();
        if (!client.reserve(bytes)) {
            JsonNode id = message.batch() ? NullNode.instance : requests.get(0).id();
            return refuse(id, CallException.noMemory(), client);
        }
        Answers answers = new Answers(message, client, bytes);
        for (int index = 0; index < requests.size(); index++) {
            try {
                begin(requests.get(index), client, answers, index);
            } catch (RuntimeException e) {
                answers.fail(index, e);
            }
        }
        return answers.reply();
    }

    private long bytesKeptFor(Request request) {
        Method method = request.method() == null ? null : methods.get(request.method());
        return CALL_BYTES
                + Request.weigh(request.id())
                + (method != null && method.keepsParameters() ? Request.weigh(request.params()) : 0);
    }

    private void begin(Request request, Caller client, Answers answers, int index) {
        boolean allowed = client.mayCall();
        if (request.method() == null) throw new CallException(CallException.INVALID_REQUEST, NOT_A_REQUEST);
        if (!allowed) throw new CallException(CallException.OVER_LIMIT, TOO_FAST);
        Method method = methods.get(request.method());
        if (method == null) {
            throw new CallException(
                    CallException.METHOD_NOT_FOUND, "unknown method; there are " + String.join(", ", methods.keySet()));
        }
        if (request.unread()) {
            answers.fail(
                    index,
                    Objects.requireNonNull(gates.get(request.method()))
                            .refusal()
                            .get());
            return;
        }
        JsonNode params = request.params();
        if (params.size() > method.parameters().size()
                || !params.properties().stream()
                        .allMatch(named -> method.parameters().contains(named.getKey()))) {
            throw new CallException(
                    CallException.INVALID_PARAMS,
                    request.method() + " takes the parameters " + method.parameters() + ", in a list or by name");
        }
        Call call = new Call(method.parameters(), params, client, new AtomicLong(), answers::afterReply);
        method.handler().run(call, answers, index);
    }

    /** With {@code handle} alone, as the other stages wrap a failure in an exception with a stack trace. */
    private static <T> void await(CompletableFuture<T> result, Answers answers, int index, Consumer<T> then) {
        CompletableFuture<?> unused = result.handle((value, failure) -> {
            if (failure == null) {
                then.accept(value);
            } else if (!result.isCancelled()) {
                answers.fail(index, failure);
            }
            return null;
        });
        if (!result.isDone()) {
            unused = answers.reply().handle((reply, gone) -> gone != null && result.cancel(false));
        }
    }

    private static void read(Function<Call, JsonNode> method, Call call, Answers answers, int index) {
        try {
            if (answers.writtenBytes() > MAX_BATCH_RESULT_BYTES)
                throw new CallException(CallException.OVER_LIMIT, BATCH_TOO_LARGE);
            answers.succeed(index, method.apply(call));
        } catch (RuntimeException | Error e) {
            answers.fail(index, e);
        } finally {
            call.client().release(call.scratch().get());
        }
    }

    private static CompletableFuture<Body> refuse(JsonNode id, CallException refusal, Caller client) {
        CallException told = client.mayCall() ? refusal : new CallException(CallException.OVER_LIMIT, TOO_FAST);
        return CompletableFuture.completedFuture(id.isMissingNode() ? Body.EMPTY : Body.of(Answers.error(id, told)));
    }
}
