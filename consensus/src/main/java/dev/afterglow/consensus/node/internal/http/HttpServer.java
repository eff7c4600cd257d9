package dev.afterglow.consensus.node.internal.http;

import dev.afterglow.net.internal.common.PortInUseException;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannelRecvByteBufAllocator;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's HTTP port, on one thread. Until the first client comes it is a bare socket, which keeps start-up short. */
public final class HttpServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);
    private static final int CLOSE_SECONDS = 10;

    private final HttpSettings settings;
    private final Supplier<Endpoints> endpoints;
    private final ClientMemory memory;
    private final EventLoopGroup loop;
    private final List<Channel> listeners = new ArrayList<>();
    private @Nullable ServerState state;
    private boolean acceptFailed;

    HttpServer(String threadName, HttpSettings settings, Supplier<Endpoints> endpoints, ClientMemory memory)
            throws IOException {
        this.settings = settings;
        this.endpoints = endpoints;
        this.memory = memory;
        this.loop = new MultiThreadIoEventLoopGroup(
                1, new DefaultThreadFactory(threadName, true), NioIoHandler.newFactory());
        ChannelFuture bound = listen(settings.listen());
        if (!bound.isSuccess()) {
            close();
            throw cannotListen(settings.listen(), bound.cause());
        }
        listenOnOtherLoopback();
    }

    /** Takes the port. Clients wait until {@link #start}, and the endpoints are made for the first of them. */
    public static HttpServer bind(String threadName, HttpSettings settings, Supplier<Endpoints> endpoints)
            throws IOException {
        long budget = ClientMemory.budgetFor(Runtime.getRuntime().maxMemory());
        return new HttpServer(threadName, settings, endpoints, new ClientMemory(budget));
    }

    public void start() {
        listeners.forEach(listener -> listener.config().setAutoRead(true));
    }

    public InetSocketAddress address() {
        return (InetSocketAddress) listeners.get(0).localAddress();
    }

    private ChannelFuture listen(InetSocketAddress address) {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                // Many accepts and few reads at a time, so that a newcomer does not wait behind others' large bodies.
                .option(ChannelOption.RECVBUF_ALLOCATOR, new ServerChannelRecvByteBufAllocator().maxMessagesPerRead(64))
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(4))
                .handler(new AcceptFailures())
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        HttpConnection.attach(channel, state());
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (bound.isSuccess()) listeners.add(bound.channel());
        return bound;
    }

    /** "localhost" may mean either loopback address. A machine that lacks the other does without. */
    private void listenOnOtherLoopback() {
        String host = NetUtil.toAddressString(address().getAddress());
        if (!host.equals("127.0.0.1") && !host.equals("::1")) return;
        InetSocketAddress other = new InetSocketAddress(
                host.equals("::1") ? "127.0.0.1" : "::1", address().getPort());
        ChannelFuture bound = listen(other);
        if (!bound.isSuccess() && PortInUseException.isCause(bound.cause())) {
            LOG.warn(
                    "{} is in use, so 'localhost' may lead to another program; this node answers on {}",
                    NetUtil.toSocketAddressString(other),
                    host);
        }
    }

    private ServerState state() {
        if (state == null) {
            state = new ServerState(
                    endpoints.get(),
                    new OriginGuard(settings),
                    new RateLimiter(settings.callsPerSecond()),
                    memory,
                    new Seats(settings.maxConnections(), Seats.freeFiles()),
                    new SlowLane(loop));
        }
        return state;
    }

    /** Something else has used up the file descriptors. Netty would log a stack trace for every try. */
    private final class AcceptFailures extends ChannelInboundHandlerAdapter {
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (!acceptFailed) {
                LOG.warn(
                        "cannot accept HTTP clients: {}; if files are short, {}", cause.getMessage(), Seats.MORE_FILES);
            }
            acceptFailed = true;
            ChannelConfig listener = context.channel().config().setAutoRead(false);
            Future<?> unused = context.executor().schedule(() -> listener.setAutoRead(true), 1, TimeUnit.SECONDS);
        }
    }

    private static IOException cannotListen(InetSocketAddress address, Throwable cause) {
        return PortInUseException.isCause(cause)
                ? new PortInUseException("HTTP", address, cause)
                : new IOException(
                        "cannot listen on HTTP port " + address.getPort() + " of " + address.getHostString() + ": "
                                + cause.getMessage(),
                        cause);
    }

    /** Closes every connection, and waits until the port is free. */
    @Override
    public void close() {
        loop.shutdownGracefully(0, CLOSE_SECONDS, TimeUnit.SECONDS)
                .awaitUninterruptibly(CLOSE_SECONDS, TimeUnit.SECONDS);
    }
}
