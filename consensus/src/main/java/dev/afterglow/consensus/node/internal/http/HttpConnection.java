package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers one connection's requests in order, each once the reply to the one before has left. */
final class HttpConnection extends ClientConnection<FullHttpRequest> {
    private static final String IDLE_HANDLER = "idle";
    private static final int IDLE_SECONDS = 60;
    private static final int SURPLUS_IDLE_SECONDS = 2;
    private static final long MAX_PIPELINED_BYTES = 2L * ServerState.MAX_BODY_BYTES;
    private static final int REQUEST_OVERHEAD_BYTES = 256;
    private static final String METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    /** A request whose reply is not begun; it holds about {@code bytes}. */
    private record Request(
            Supplier<CompletableFuture<Reply>> reply,
            @Nullable String origin,
            boolean keepAlive,
            long bytes) {}

    private final Channel channel;
    private final boolean surplus;
    private final Queue<Request> requests = new ArrayDeque<>();
    private long pipelinedBytes;

    private HttpConnection(SocketChannel channel, ServerState site, boolean surplus) {
        super(
                FullHttpRequest.class,
                site,
                new ReplyQueue(channel, site.unsentBytes()),
                channel.remoteAddress().getAddress());
        this.channel = channel;
        this.surplus = surplus;
    }

    /** Serves a new connection; a surplus one is only told that there are too many. */
    static void attach(SocketChannel channel, ServerState site, boolean surplus) {
        channel.pipeline()
                .addLast(new HttpServerCodec(), new HttpObjectAggregator(ServerState.MAX_BODY_BYTES))
                // Behind the aggregator, so that a trickle of bytes does not count as activity.
                .addLast(IDLE_HANDLER, new IdleStateHandler(0, 0, surplus ? SURPLUS_IDLE_SECONDS : IDLE_SECONDS))
                .addLast(new HttpConnection(channel, site, surplus));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        String origin = request.headers().get(HttpHeaderNames.ORIGIN);
        String refusal = site.guard().refusal(request.headers().get(HttpHeaderNames.HOST), origin);
        String path = new QueryStringDecoder(request.uri()).rawPath();
        if (request.decoderResult().isFailure()) {
            turnAway(HttpResponseStatus.BAD_REQUEST, "this is not a well-formed HTTP request");
        } else if (surplus) {
            turnAway(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many connections");
        } else if (refusal != null) {
            turnAway(HttpResponseStatus.FORBIDDEN, refusal);
        } else if (path.equals("/ws")) {
            upgrade(context, request);
        } else {
            HttpMethod method = request.method();
            byte[] body = ByteBufUtil.getBytes(request.content());
            long bytes = (long) REQUEST_OVERHEAD_BYTES
                    + body.length
                    + path.length()
                    + method.name().length()
                    + (origin == null ? 0 : origin.length());
            enqueue(new Request(() -> route(method, path, body), origin, HttpUtil.isKeepAlive(request), bytes));
        }
    }

    private CompletableFuture<Reply> route(HttpMethod method, String path, byte[] body) {
        if (method.equals(HttpMethod.POST) && path.equals("/")) {
            return site.endpoints().call(body, this).thenApply(Reply::json);
        }
        Reply reply;
        if (!mayCall()) {
            reply = Reply.text(HttpResponseStatus.TOO_MANY_REQUESTS, "too many requests; slow down");
        } else if (method.equals(HttpMethod.OPTIONS)) {
            reply = Reply.json(new byte[0]);
        } else if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
            reply = Reply.text(HttpResponseStatus.METHOD_NOT_ALLOWED, "use GET, or POST / for JSON-RPC");
        } else if (path.equals("/metrics")) {
            return site.endpoints().metrics().thenApply(text -> new Reply(HttpResponseStatus.OK, METRICS_TYPE, text));
        } else if (path.equals("/health")) {
            reply = site.endpoints()
                    .trouble()
                    .map(reason -> Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, reason))
                    .orElseGet(() -> Reply.text(HttpResponseStatus.OK, "ok"));
        } else {
            reply = Objects.requireNonNullElseGet(
                    Assets.find(path),
                    () -> Reply.text(HttpResponseStatus.NOT_FOUND, "not found; try /, /health, /metrics or /ws"));
        }
        return CompletableFuture.completedFuture(reply);
    }

    private void upgrade(ChannelHandlerContext context, FullHttpRequest request) {
        HttpHeaders headers = request.headers();
        if (!requests.isEmpty()
                || !request.method().equals(HttpMethod.GET)
                || !headers.containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
                || !headers.containsValue(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE, true)
                || !headers.contains(HttpHeaderNames.SEC_WEBSOCKET_KEY)
                || !headers.contains(HttpHeaderNames.SEC_WEBSOCKET_VERSION, "13", false)) {
            turnAway(HttpResponseStatus.BAD_REQUEST, "/ws needs a WebSocket client (version 13)");
            return;
        }
        WebSocketDecoderConfig frames = WebSocketDecoderConfig.newBuilder()
                .maxFramePayloadLength(ServerState.MAX_BODY_BYTES)
                .build();
        ChannelFuture unused = new WebSocketServerHandshaker13("/ws", null, frames)
                .handshake(channel, request)
                .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        context.pipeline()
                .addFirst(new FlushConsolidationHandler(
                        FlushConsolidationHandler.DEFAULT_EXPLICIT_FLUSH_AFTER_FLUSHES, true))
                .addBefore(IDLE_HANDLER, null, new WebSocketFrameAggregator(ServerState.MAX_BODY_BYTES))
                .replace(this, null, new WebSocketConnection(site, outbox, address));
    }

    private void turnAway(HttpResponseStatus status, String reason) {
        enqueue(new Request(
                () -> CompletableFuture.completedFuture(Reply.text(status, reason)),
                null,
                false,
                REQUEST_OVERHEAD_BYTES));
    }

    private void enqueue(Request request) {
        pipelinedBytes += request.bytes();
        if (pipelinedBytes > MAX_PIPELINED_BYTES) {
            outbox.close();
            return;
        }
        requests.add(request);
        if (requests.size() == 1) {
            answer(request);
        } else {
            channel.config().setAutoRead(false);
        }
    }

    private void answer(Request request) {
        pipelinedBytes -= request.bytes();
        CompletableFuture<Void> unused = request.reply()
                .get()
                .exceptionally(
                        failure -> Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "the node cannot answer now"))
                .thenAccept(reply -> outbox.onLoop(
                        () -> outbox.send(reply.toResponse(request.origin(), request.keepAlive()), this::answerNext)));
    }

    private void answerNext() {
        if (!requests.remove().keepAlive()) {
            outbox.close();
        } else if (requests.isEmpty()) {
            channel.config().setAutoRead(true);
        } else {
            answer(requests.element());
        }
    }

    @Override
    public boolean canPush() {
        return false;
    }

    @Override
    public void push(byte[] message) {
        throw new IllegalStateException("plain HTTP cannot be pushed to");
    }
}
