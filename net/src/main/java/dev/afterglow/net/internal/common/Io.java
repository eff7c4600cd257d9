package dev.afterglow.net.internal.common;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;

/** The kind of sockets to use. */
public enum Io {
    /** Linux's epoll, with {@code recvmmsg} and {@code sendmmsg}. */
    EPOLL,
    /** The JDK's selectors, which work everywhere. */
    NIO;

    public static Io best() {
        return Epoll.isAvailable() ? EPOLL : NIO;
    }

    public IoHandlerFactory handlers() {
        return this == EPOLL ? EpollIoHandler.newFactory() : NioIoHandler.newFactory();
    }

    public Channel newDatagramChannel() {
        return this == EPOLL ? new EpollDatagramChannel() : new NioDatagramChannel();
    }

    public Channel newStreamChannel() {
        return this == EPOLL ? new EpollSocketChannel() : new NioSocketChannel();
    }

    public Channel newServerChannel() {
        return this == EPOLL ? new EpollServerSocketChannel() : new NioServerSocketChannel();
    }

    /** Registers and binds a channel that reads nothing until it is told to. */
    public static void bind(Channel channel, EventLoop loop, String protocol, InetSocketAddress address)
            throws IOException {
        channel.config().setAutoRead(false);
        loop.register(channel).syncUninterruptibly();
        Throwable cause = channel.bind(address).awaitUninterruptibly().cause();
        if (cause == null) return;
        String reason = address.isUnresolved() ? "unknown host" : String.valueOf(cause.getMessage());
        if (PortInUseException.isCause(cause)) throw new PortInUseException(protocol, address, cause);
        throw new IOException(
                "cannot listen on " + protocol + " port " + address.getPort() + " of " + address.getHostString() + ": "
                        + reason,
                cause);
    }
}
