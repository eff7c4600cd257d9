package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.afterglow.consensus.node.internal.http.Client;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.RefusedException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** JSON-RPC 2.0: takes messages apart, runs their methods, and puts replies together. */
final class Dispatcher {
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
    private static final int MAX_BATCH = 256;
    private static final long MAX_BATCH_RESULT_BYTES = 8 << 20;
    private static final byte[] NO_REPLY = {};

    /** Gets the bytes of results that the message has produced so far. */
    private interface Handler {
        CompletableFuture<JsonNode> run(Call call, AtomicLong resultBytes);
    }

    private record Method(List<String> parameters, Handler handler) {}

    private final Map<String, Method> methods = new TreeMap<>();
    private final Executor reader;

    Dispatcher(Executor reader) {
        this.reader = reader;
    }

    /** Adds a method that begins on the server's thread, and so must not block. */
    void addAsync(String name, List<String> parameters, Function<Call, CompletableFuture<JsonNode>> method) {
        methods.put(name, new Method(parameters, (call, resultBytes) -> method.apply(call)));
    }

    /** Adds a method that is over at once. */
    void addQuick(String name, List<String> parameters, Function<Call, JsonNode> method) {
        addAsync(name, parameters, call -> CompletableFuture.completedFuture(method.apply(call)));
    }

    /** Adds a method that may wait for the disk, and have a large result. */
    void addRead(String name, List<String> parameters, Function<Call, JsonNode> method) {
        methods.put(
                name,
                new Method(
                        parameters,
                        (call, resultBytes) -> CompletableFuture.supplyAsync(
                                () -> {
                                    if (resultBytes.get() > MAX_BATCH_RESULT_BYTES) {
                                        throw new CallException(
                                                CallException.OVER_LIMIT,
                                                "the results of this batch are over 8 MiB; ask for less at once");
                                    }
                                    byte[] result = StrictJson.write(method.apply(call));
                                    resultBytes.addAndGet(result.length);
                                    return JsonNodeFactory.instance.rawValueNode(
                                            new RawValue(new String(result, StandardCharsets.UTF_8)));
                                },
                                reader)));
    }

    CompletableFuture<byte[]> handle(byte[] message, Client client) {
        JsonNode request;
        try {
            request = StrictJson.read(message);
        } catch (IOException e) {
            return refuse(CallException.PARSE_ERROR, "not JSON: " + describe(e), client);
        }
        if (request.isMissingNode()) {
            return refuse(CallException.PARSE_ERROR, "not JSON: the message is empty", client);
        }
        AtomicLong resultBytes = new AtomicLong();
        if (!request.isArray()) {
            return answer(request, client, resultBytes)
                    .thenApply(reply -> reply.map(StrictJson::write).orElse(NO_REPLY));
        }
        if (request.isEmpty() || request.size() > MAX_BATCH) {
            return refuse(
                    CallException.INVALID_REQUEST,
                    "a batch has 1 to " + MAX_BATCH + " calls, not " + request.size(),
                    client);
        }
        List<CompletableFuture<Optional<JsonNode>>> answers = new ArrayList<>();
        request.forEach(call -> answers.add(answer(call, client, resultBytes)));
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> {
                    ArrayNode replies = StrictJson.array();
                    answers.forEach(answer -> answer.join().ifPresent(replies::add));
                    return replies.isEmpty() ? NO_REPLY : StrictJson.write(replies);
                });
    }

    /** Completes with nothing for a notification. */
    private CompletableFuture<Optional<JsonNode>> answer(JsonNode request, Client client, AtomicLong resultBytes) {
        JsonNode id = request.path("id");
        boolean allowed = client.mayCall();
        boolean usableId = id.isTextual() || id.isNumber() || id.isNull();
        JsonNode params = request.path("params");
        if (!"2.0".equals(request.path("jsonrpc").textValue())
                || !request.path("method").isTextual()
                || !(usableId || id.isMissingNode())
                || !(params.isContainerNode() || params.isMissingNode() || params.isNull())) {
            CallException invalid = new CallException(
                    CallException.INVALID_REQUEST,
                    "a request is like {\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"getBlock\",\"params\":[1]}");
            return CompletableFuture.completedFuture(Optional.of(error(usableId ? id : NullNode.instance, invalid)));
        }
        CompletableFuture<JsonNode> result;
        try {
            if (!allowed) {
                throw new CallException(CallException.OVER_LIMIT, "too many calls from this address; slow down");
            }
            result = run(request.path("method").textValue(), params, client, resultBytes);
        } catch (RuntimeException e) {
            result = CompletableFuture.failedFuture(e);
        }
        return result.handle((value, failure) -> id.isMissingNode()
                ? Optional.empty()
                : Optional.of(failure == null ? reply(id).set("result", value) : error(id, translate(failure))));
    }

    private CompletableFuture<JsonNode> run(String name, JsonNode params, Client client, AtomicLong resultBytes) {
        Method method = methods.get(name);
        if (method == null) {
            throw new CallException(
                    CallException.METHOD_NOT_FOUND, "unknown method; there are " + String.join(", ", methods.keySet()));
        }
        if (params.size() > method.parameters.size() || (params.isObject() && !params.isEmpty())) {
            throw new CallException(
                    CallException.INVALID_PARAMS, name + " takes the list of parameters " + method.parameters);
        }
        return method.handler.run(new Call(method.parameters, params, client), resultBytes);
    }

    private static CallException translate(Throwable thrown) {
        Throwable failure =
                thrown instanceof CompletionException ? Objects.requireNonNullElse(thrown.getCause(), thrown) : thrown;
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof CallException known) {
            return known;
        } else if (failure instanceof Field.WrongException) {
            return new CallException(CallException.INVALID_PARAMS, message);
        } else if (failure instanceof RefusedException) {
            return new CallException(CallException.REFUSED, message);
        } else if (failure instanceof RejectedExecutionException) {
            return new CallException(CallException.OVER_LIMIT, "the node is busy; try again");
        }
        LOG.error("A JSON-RPC call failed", failure);
        return new CallException(CallException.INTERNAL_ERROR, "internal error; the node's log says more");
    }

    private static String describe(IOException failure) {
        if (failure instanceof StreamConstraintsException) {
            return "it is nested deeper than " + StrictJson.MAX_NESTING + " levels, or has an overlong name or number";
        }
        return failure instanceof JsonProcessingException json && json.getLocation() != null
                ? "a mistake or a repeated key at line " + json.getLocation().getLineNr() + ", column "
                        + json.getLocation().getColumnNr()
                : "it is not text";
    }

    private static CompletableFuture<byte[]> refuse(int code, String message, Client client) {
        CallException refusal = client.mayCall()
                ? new CallException(code, message)
                : new CallException(CallException.OVER_LIMIT, "too many calls from this address; slow down");
        return CompletableFuture.completedFuture(StrictJson.write(error(NullNode.instance, refusal)));
    }

    private static JsonNode error(JsonNode id, CallException failure) {
        return reply(id)
                .set("error", StrictJson.object().put("code", failure.code()).put("message", failure.getMessage()));
    }

    private static ObjectNode reply(JsonNode id) {
        return StrictJson.object().put("jsonrpc", "2.0").set("id", id);
    }
}
