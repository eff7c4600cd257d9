package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufHolder;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Queue;

/** JSON-RPC over a WebSocket. Replies go out as they become ready, in any order. */
final class WebSocketConnection extends ClientConnection {
    private static final int MAX_UNANSWERED = 8192;
    private static final long MAX_UNREAD_BYTES = 8 << 20;
    private static final String TOO_LONG = "the message is over the limit of 1 MiB";

    private final Queue<Runnable> afterUnsent = new ArrayDeque<>();
    private boolean text;
    private boolean fragmented;

    private WebSocketConnection(SocketChannel channel, ServerState server) {
        super(channel, server);
    }

    static void takeOver(HttpConnection previous, HttpRequest request) {
        WebSocketConnection connection = new WebSocketConnection(previous.channel, previous.server);
        previous.server.seats().handOver(connection);
        previous.channel.pipeline().replace(previous, null, connection);
        WebSocketUpgrade.accept(previous.channel, request, connection.new PayingDecoder());
        previous.channel
                .pipeline()
                .addFirst(new FlushConsolidationHandler(
                        FlushConsolidationHandler.DEFAULT_EXPLICIT_FLUSH_AFTER_FLUSHES, true));
        connection.watchIdleness(IDLE_SECONDS);
        if (!connection.reserve(OWN_BYTES)) connection.turnAway(NO_MEMORY);
    }

    /** Netty's decoder keeps a frame's bytes until it has them all. This one pays for them. */
    private final class PayingDecoder extends WebSocket13FrameDecoder {
        private long paid;

        PayingDecoder() {
            super(WebSocketDecoderConfig.newBuilder()
                    .maxFramePayloadLength(PartialMessage.MAX_BYTES)
                    .closeOnProtocolViolation(false)
                    .build());
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
            super.channelRead(context, bytes);
            if (hasEnded()) return;
            long kept = internalBuffer().capacity();
            release(paid);
            paid = kept;
            if (!reserve(kept)) {
                turnAway(NO_MEMORY);
            } else if (kept > 0) {
                beginReceiving();
            }
        }
    }

    @Override
    void onMessage(Object message) {
        if (!(message instanceof WebSocketFrame frame)) return;
        if (frame instanceof CloseWebSocketFrame close) {
            int code = close.statusCode();
            inTurn(0, () -> endWith(code < 0 ? new CloseWebSocketFrame() : new CloseWebSocketFrame(code, "")));
        } else if (frame instanceof PingWebSocketFrame) {
            byte[] echo = ByteBufUtil.getBytes(frame.content());
            payThen(echo.length, () -> send(new PongWebSocketFrame(Unpooled.wrappedBuffer(echo))));
        } else if (!(frame instanceof PongWebSocketFrame)) {
            onData(frame);
        }
        if (fragmented) {
            beginReceiving();
        } else {
            endReceiving();
        }
    }

    private void onData(WebSocketFrame frame) {
        if (!fragmented) text = frame instanceof TextWebSocketFrame;
        fragmented = !frame.isFinalFragment();
        if (partial.wouldBeTooLong(frame.content())) {
            closeWith(WebSocketCloseStatus.MESSAGE_TOO_BIG, TOO_LONG);
        } else if (!partial.append(frame.content())) {
            turnAway(NO_MEMORY);
        } else if (!fragmented) {
            byte[] message = partial.take();
            boolean isText = text;
            inTurn(message.length, () -> call(message, isText));
        }
    }

    private void call(byte[] message, boolean isText) {
        if (isText && !ByteBufUtil.isText(Unpooled.wrappedBuffer(message), StandardCharsets.UTF_8)) {
            closeWith(WebSocketCloseStatus.INVALID_PAYLOAD_DATA, "a text message must be UTF-8");
        } else if (unansweredCount() >= MAX_UNANSWERED) {
            turnAway("over the limit of " + MAX_UNANSWERED + " unanswered messages");
        } else {
            whenAnswered(server.endpoints().call(message, this), Body::size, reply -> {
                if (reply.pieces().isEmpty()) {
                    replies.sendNothing();
                    closeIfDone();
                } else {
                    send(new TextWebSocketFrame(reply.toBuffer()));
                }
                reply.afterwards().forEach(Runnable::run);
            });
        }
    }

    @Override
    public boolean canPush() {
        return true;
    }

    @Override
    public void push(byte[] message) {
        payThen(message.length, () -> send(new TextWebSocketFrame(Unpooled.wrappedBuffer(message))));
    }

    @Override
    public void whenPushed(Runnable task) {
        onLoop(() -> {
            afterUnsent.add(task);
            runIfAllSent();
        });
    }

    private void runIfAllSent() {
        while (replies.unsentBytes() == 0 && !afterUnsent.isEmpty()) {
            afterUnsent.remove().run();
        }
    }

    private void send(WebSocketFrame frame) {
        if (replies.unsentBytes() > MAX_UNREAD_BYTES) {
            frame.release();
            turnAway("over the limit of 8 MiB of unread replies");
        } else {
            replies.send(frame, () -> {
                markActive();
                runIfAllSent();
                closeIfDone();
            });
        }
    }

    private void closeIfDone() {
        if (unansweredCount() == 0 && replies.unsentBytes() == 0 && channel.isInputShutdown()) close();
    }

    private void closeWith(WebSocketCloseStatus status, String reason) {
        endWith(new CloseWebSocketFrame(status, reason));
    }

    @Override
    ByteBufHolder overloaded(String reason) {
        return new CloseWebSocketFrame(WebSocketCloseStatus.TRY_AGAIN_LATER, reason);
    }

    @Override
    void onBacklog(boolean waiting) {
        channel.config().setAutoRead(!waiting);
    }

    @Override
    void onInputEnded() {
        closeIfDone();
    }

    @Override
    void onIdle() {
        if (replies.unsentBytes() == 0) {
            payThen(0, () -> send(new PingWebSocketFrame()));
        } else {
            close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof CorruptedWebSocketFrameException corrupt) {
            WebSocketCloseStatus status = corrupt.closeStatus();
            closeWith(status, status.equals(WebSocketCloseStatus.MESSAGE_TOO_BIG) ? TOO_LONG : status.reasonText());
        } else {
            super.exceptionCaught(context, cause);
        }
    }
}
