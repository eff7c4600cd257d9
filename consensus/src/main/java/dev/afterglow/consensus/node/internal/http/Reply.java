package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** An HTTP response before it is framed. */
record Reply(HttpResponseStatus status, String type, Body body) {
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    static Reply text(HttpResponseStatus status, String line) {
        return new Reply(status, "text/plain; charset=utf-8", Body.of((line + "\n").getBytes(StandardCharsets.UTF_8)));
    }

    static Reply json(Body body) {
        return new Reply(
                body.pieces().isEmpty() ? HttpResponseStatus.NO_CONTENT : HttpResponseStatus.OK,
                "application/json",
                body);
    }

    /** Returns the length of the content that is sent in answer to this request. */
    long sizeFor(RequestHead request) {
        return request.method().equals(HttpMethod.HEAD) ? 0 : body.size();
    }

    /** Takes the request only if it was understood, and its origin is allowed. */
    FullHttpResponse toResponse(@Nullable RequestHead request, boolean keepAlive) {
        boolean bare = request != null && sizeFor(request) == 0;
        FullHttpResponse response = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, status, bare ? Unpooled.EMPTY_BUFFER : body.toBuffer());
        HttpHeaders headers = response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .set(HttpHeaderNames.CONTENT_LENGTH, body.size())
                .set(HttpHeaderNames.CONNECTION, keepAlive ? HttpHeaderValues.KEEP_ALIVE : HttpHeaderValues.CLOSE)
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set("x-content-type-options", "nosniff");
        if (type.startsWith("text/html")) {
            headers.set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY);
        }
        if (status.equals(HttpResponseStatus.METHOD_NOT_ALLOWED)) {
            boolean root = request != null && request.path().equals("/");
            headers.set(HttpHeaderNames.ALLOW, root ? "GET, HEAD, OPTIONS, POST" : "GET, HEAD, OPTIONS");
        } else if (status.equals(HttpResponseStatus.UPGRADE_REQUIRED)) {
            headers.set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET)
                    .set(HttpHeaderNames.CONNECTION, "upgrade, close")
                    .set(HttpHeaderNames.SEC_WEBSOCKET_VERSION, WebSocketUpgrade.VERSION);
        } else if (status.equals(HttpResponseStatus.SERVICE_UNAVAILABLE)
                || status.equals(HttpResponseStatus.TOO_MANY_REQUESTS)) {
            headers.setInt(HttpHeaderNames.RETRY_AFTER, 1);
        }
        if (request != null && request.origin() != null) {
            headers.set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, request.origin())
                    .set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_HEADERS, HttpHeaderNames.CONTENT_TYPE);
        }
        return response;
    }
}
