package dev.afterglow.consensus.node.internal.http;

import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Finds the reply to a whole request. */
final class Routes {
    static final String HEALTH = "/health";

    private static final String METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private Routes() {}

    static CompletableFuture<Reply> answer(RequestHead request, byte[] body, Client client, ServerState server) {
        HttpMethod method = request.method();
        Reply reply;
        if (method.equals(HttpMethod.POST) && request.path().equals("/")) {
            return convert(server.endpoints().call(body, client), Reply::json);
        } else if (request.reads(HEALTH)) {
            // Not counted against the rate: a monitor may share its address with a busy client.
            reply = health(server);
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
        } else {
            reply = Objects.requireNonNullElseGet(
                    Assets.find(request.path()),
                    () -> Reply.text(HttpResponseStatus.NOT_FOUND, "not found; try /, /health, /metrics or /ws"));
        }
        return CompletableFuture.completedFuture(reply);
    }

    static Reply health(ServerState server) {
        return server.endpoints()
                .trouble()
                .map(reason -> Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, reason))
                .orElseGet(() -> Reply.text(HttpResponseStatus.OK, "ok"));
    }

    /** Like thenApply, but cancelling the reply cancels the answer too. */
    private static <T> CompletableFuture<Reply> convert(CompletableFuture<T> answer, Function<T, Reply> toReply) {
        CompletableFuture<Reply> reply = answer.thenApply(toReply);
        CompletableFuture<Boolean> unused = reply.handle((value, failure) -> failure != null && answer.cancel(false));
        return reply;
    }
}
