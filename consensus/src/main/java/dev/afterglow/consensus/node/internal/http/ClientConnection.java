package dev.afterglow.consensus.node.internal.http;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.CodecException;
import io.netty.handler.timeout.IdleStateEvent;
import java.io.IOException;
import java.net.InetAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What plain HTTP and WebSocket connections have in common. */
abstract class ClientConnection<M> extends SimpleChannelInboundHandler<M> implements Client {
    private static final Logger LOG = LoggerFactory.getLogger(ClientConnection.class);

    final ServerState site;
    final ReplyQueue outbox;
    final InetAddress address;

    ClientConnection(Class<M> messages, ServerState site, ReplyQueue outbox, InetAddress address) {
        super(messages);
        this.site = site;
        this.outbox = outbox;
        this.address = address;
    }

    @Override
    public boolean mayCall() {
        return site.rates().take(address, System.nanoTime());
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent) {
            onIdle();
        }
    }

    void onIdle() {
        outbox.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException || cause instanceof CodecException)) {
            LOG.warn("Closing the HTTP connection from {}", address.getHostAddress(), cause);
        }
        outbox.close();
    }
}
