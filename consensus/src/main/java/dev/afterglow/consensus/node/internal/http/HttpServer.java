package dev.afterglow.consensus.node.internal.http;

import dev.afterglow.net.internal.common.PortInUseException;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's HTTP port, on one thread. Until the first client comes it is a bare socket, which keeps start-up short. */
public final class HttpServer implements AutoCloseable {
    /** So many connections beyond the limit are told why; further ones are just closed. */
    private static final int MAX_SURPLUS = 64;

    private static final int CLOSE_SECONDS = 10;

    private final HttpSettings settings;
    private final Supplier<Endpoints> endpoints;
    private final EventLoopGroup loop;
    private final Channel listener;
    private @Nullable ServerState site;
    private int connections;

    private HttpServer(String threadName, HttpSettings settings, Supplier<Endpoints> endpoints) throws IOException {
        this.settings = settings;
        this.endpoints = endpoints;
        this.loop = new MultiThreadIoEventLoopGroup(
                1, new DefaultThreadFactory(threadName, true), NioIoHandler.newFactory());
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        accept(channel);
                    }
                })
                .bind(settings.listen())
                .awaitUninterruptibly();
        this.listener = bound.channel();
        if (!bound.isSuccess()) {
            close();
            throw cannotListen(settings.listen(), bound.cause());
        }
    }

    /** Takes the port. Clients wait until {@link #start}, and the endpoints are made for the first of them. */
    public static HttpServer bind(String threadName, HttpSettings settings, Supplier<Endpoints> endpoints)
            throws IOException {
        return new HttpServer(threadName, settings, endpoints);
    }

    public void start() {
        listener.config().setAutoRead(true);
    }

    public InetSocketAddress address() {
        return (InetSocketAddress) listener.localAddress();
    }

    private void accept(SocketChannel channel) {
        if (connections >= settings.maxConnections() + MAX_SURPLUS) {
            ChannelFuture unused = channel.close();
            return;
        }
        if (site == null) {
            site = new ServerState(
                    endpoints.get(),
                    new OriginGuard(settings),
                    new RateLimiter(settings.callsPerSecond()),
                    new AtomicLong());
        }
        connections++;
        ChannelFuture unused = channel.closeFuture().addListener(closed -> connections--);
        HttpConnection.attach(channel, site, connections > settings.maxConnections());
    }

    private static IOException cannotListen(InetSocketAddress address, Throwable cause) {
        String reason = String.valueOf(cause.getMessage());
        return reason.contains("in use")
                ? new PortInUseException("HTTP", address, cause)
                : new IOException(
                        "cannot listen on HTTP port " + address.getPort() + " of " + address.getHostString() + ": "
                                + reason,
                        cause);
    }

    /** Closes every connection, and waits until the port is free. */
    @Override
    public void close() {
        loop.shutdownGracefully(0, CLOSE_SECONDS, TimeUnit.SECONDS)
                .awaitUninterruptibly(CLOSE_SECONDS, TimeUnit.SECONDS);
    }
}
