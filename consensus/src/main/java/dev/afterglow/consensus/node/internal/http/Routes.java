package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the reply to a whole request. */
final class Routes {
    private static final String HEALTH = "/health";
    private static final String LIVE = "/live";
    private static final String VOTING = "/voting";

    private static final String DESCRIPTION_TYPE = "application/json; charset=utf-8";
    private static final String METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private Routes() {}

    static CompletableFuture<Reply> answer(RequestHead request, byte[] body, Caller client, ServerState server) {
        HttpMethod method = request.method();
        Reply reply;
        if (method.equals(HttpMethod.POST) && request.path().equals("/")) {
            return convert(server.endpoints().call(body, client), Reply::json);
        } else if (isProbe(request)) {
            // Not counted against the rate: a monitor may share its address with a busy client.
            reply = probe(request, server);
        } else if (!client.mayCall()) {
            reply = Reply.text(
                    HttpResponseStatus.TOO_MANY_REQUESTS,
                    "too many requests from this address (http.calls_per_second); slow down");
        } else if (request.reads("/metrics")) {
            return convert(
                    server.endpoints().metrics(client, server.memory().load()),
                    text -> new Reply(HttpResponseStatus.OK, METRICS_TYPE, Body.of(text)));
        } else if (method.equals(HttpMethod.OPTIONS)) {
            reply = Reply.json(Body.EMPTY);
        } else if (!request.reads(request.path())) {
            reply = Reply.text(HttpResponseStatus.METHOD_NOT_ALLOWED, "use GET, or POST / for JSON-RPC");
        } else if (request.path().equals("/openrpc.json")) {
            reply = new Reply(
                    HttpResponseStatus.OK,
                    DESCRIPTION_TYPE,
                    Body.of(server.endpoints().description()));
        } else {
            reply = Objects.requireNonNullElseGet(
                    Assets.find(request.path()),
                    () -> Reply.text(
                            HttpResponseStatus.NOT_FOUND,
                            "not found; try /, /health, /live, /voting, /metrics, /openrpc.json or /ws"));
        }
        return CompletableFuture.completedFuture(reply);
    }

    static boolean isProbe(RequestHead request) {
        return request.reads(HEALTH) || request.reads(LIVE) || request.reads(VOTING);
    }

    static Reply probe(RequestHead request, ServerState server) {
        Endpoints node = server.endpoints();
        if (request.reads(LIVE)) return Reply.text(HttpResponseStatus.OK, "ok");
        Optional<String> trouble = request.reads(VOTING) ? node.notVoting() : node.trouble();
        return Reply.text(
                trouble.isPresent() ? HttpResponseStatus.SERVICE_UNAVAILABLE : HttpResponseStatus.OK,
                Stream.concat(Stream.of(trouble.orElse("ok")), node.notices().stream())
                        .collect(Collectors.joining("\n")));
    }

    /** Like thenApply, but cancelling the reply cancels the answer too. */
    private static <T> CompletableFuture<Reply> convert(CompletableFuture<T> answer, Function<T, Reply> toReply) {
        CompletableFuture<Reply> reply = answer.thenApply(toReply);
        CompletableFuture<Boolean> unused = reply.handle((value, failure) -> failure != null && answer.cancel(false));
        return reply;
    }
}
