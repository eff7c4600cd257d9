package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;

/** JSON-RPC over a WebSocket. Replies go out as they become ready, in any order. */
final class WebSocketConnection extends ClientConnection<WebSocketFrame> {
    private static final int MAX_UNANSWERED = 8192;

    private int unanswered;

    WebSocketConnection(ServerState site, ReplyQueue outbox, InetAddress address) {
        super(WebSocketFrame.class, site, outbox, address);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
        if (frame instanceof CloseWebSocketFrame) {
            closeWith(WebSocketCloseStatus.NORMAL_CLOSURE);
        } else if (frame instanceof PingWebSocketFrame) {
            outbox.send(new PongWebSocketFrame(Unpooled.copiedBuffer(frame.content())));
        } else if (!(frame instanceof PongWebSocketFrame)) {
            call(ByteBufUtil.getBytes(frame.content()));
        }
    }

    private void call(byte[] message) {
        if (++unanswered > MAX_UNANSWERED) {
            closeWith(WebSocketCloseStatus.TRY_AGAIN_LATER);
            return;
        }
        CompletableFuture<byte[]> unused = site.endpoints()
                .call(message, this)
                .whenComplete((reply, failure) -> outbox.onLoop(() -> {
                    unanswered--;
                    if (failure != null) {
                        closeWith(WebSocketCloseStatus.INTERNAL_SERVER_ERROR);
                    } else if (reply.length > 0) {
                        send(reply);
                    }
                }));
    }

    @Override
    public boolean canPush() {
        return true;
    }

    @Override
    public void push(byte[] message) {
        outbox.onLoop(() -> send(message));
    }

    private void send(byte[] message) {
        outbox.send(new TextWebSocketFrame(Unpooled.wrappedBuffer(message)));
    }

    private void closeWith(WebSocketCloseStatus status) {
        outbox.send(new CloseWebSocketFrame(status), outbox::close);
    }

    @Override
    void onIdle() {
        if (outbox.isEmpty()) {
            outbox.send(new PingWebSocketFrame());
        } else {
            outbox.close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof TooLongFrameException) {
            closeWith(WebSocketCloseStatus.MESSAGE_TOO_BIG);
        } else {
            super.exceptionCaught(context, cause);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        site.endpoints().onClosed(this);
    }
}
