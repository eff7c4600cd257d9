package dev.afterglow.consensus.node.internal.http;

import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The opening handshake of RFC 6455, section 4.2. */
final class WebSocketUpgrade {
    static final String VERSION = "13";

    private static final Pattern SIXTEEN_BYTES = Pattern.compile("[A-Za-z0-9+/]{22}==");

    private WebSocketUpgrade() {}

    /** Returns null if the request may open a WebSocket. */
    static @Nullable Reply refusal(HttpRequest request) {
        HttpHeaders headers = request.headers();
        if (!request.method().equals(HttpMethod.GET)
                || !headers.containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
                || !headers.containsValue(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE, true)) {
            return Reply.text(HttpResponseStatus.BAD_REQUEST, "/ws needs a WebSocket client");
        }
        if (!headers.contains(HttpHeaderNames.SEC_WEBSOCKET_VERSION, VERSION, false)) {
            return Reply.text(HttpResponseStatus.UPGRADE_REQUIRED, "this node speaks WebSocket version " + VERSION);
        }
        return SIXTEEN_BYTES
                        .matcher(headers.get(HttpHeaderNames.SEC_WEBSOCKET_KEY, ""))
                        .matches()
                ? null
                : Reply.text(HttpResponseStatus.BAD_REQUEST, "Sec-WebSocket-Key must be 16 bytes in base64");
    }

    /** Answers the request, and replaces HTTP's codec by the WebSocket's. */
    static void accept(SocketChannel channel, HttpRequest request, WebSocketFrameDecoder decoder) {
        FullHttpRequest whole = new DefaultFullHttpRequest(request.protocolVersion(), request.method(), request.uri());
        whole.headers().set(request.headers());
        WebSocketServerHandshaker13 handshaker =
                new WebSocketServerHandshaker13(
                        "/ws", null, WebSocketDecoderConfig.newBuilder().build()) {
                    @Override
                    protected WebSocketFrameDecoder newWebsocketDecoder() {
                        return decoder;
                    }
                };
        ChannelFuture unused = handshaker.handshake(channel, whole).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
}
