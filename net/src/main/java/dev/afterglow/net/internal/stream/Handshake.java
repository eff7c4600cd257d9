package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * Takes one connection through TLS on a handshake thread, and then moves it to its node's event loop. A handshake costs
 * milliseconds, and anyone can start one, so it must never run where votes are read.
 */
final class Handshake extends ChannelInboundHandlerAdapter {
    /**
     * A connection that has proved who is at its other end. It is on the node's loop, and not reading. */
    record Result(byte[] publicKey, boolean isGuestLink, Channel channel) {
        /** Puts a handler in charge, and returns what the peer has sent behind its handshake. */
        byte[] handOver(ChannelHandler successor) {
            return channel.pipeline()
                    .replace(Handshake.class, "connection", successor)
                    .early
                    .toByteArray();
        }
    }

    /** Hears, on the node's loop, the one outcome of a handshake. */
    interface Outcome {
        void succeeded(Handshake handshake, Result result);

        /** {@code cause} is null if the other end could not be reached at all. */
        void failed(Handshake handshake, @Nullable Throwable cause);
    }

    private static final Map<Io, EventLoopGroup> THREADS = new ConcurrentHashMap<>();
    private static final int MOST_THREADS = 4;
    /** Allows for one repeated SYN. Dialling anew then finds a healed path sooner than TCP's own back-off. */
    private static final int CONNECT_TIMEOUT_MILLIS = 2000;

    /**
     * Dials of this JVM that began less than two ticks ago. Bounding them paces dialling by what the handshake threads
     * get done, while a distant or dead peer holds up nobody for long.
     */
    private static final AtomicInteger FRESH_DIALS = new AtomicInteger();

    private static final int MOST_FRESH_DIALS = 32;
    private static final int FRESH_TICKS = 2;

    private final TransportContext context;
    private final Tls tls;
    private final Channel channel;
    private final Outcome outcome;
    private final EventLoop thread;
    private final ByteArrayOutputStream early = new ByteArrayOutputStream(0);
    private @Nullable ScheduledFuture<?> ticker;
    private boolean settled;
    private boolean freshDial;
    private final AtomicInteger ticks = new AtomicInteger();

    Handshake(TransportContext context, Tls tls, Channel channel, Outcome outcome) {
        this.context = context;
        this.tls = tls;
        this.channel = channel;
        this.outcome = outcome;
        thread = THREADS.computeIfAbsent(context.config().io(), Handshake::startThreads)
                .next();
        channel.config().setAllocator(PooledByteBufAllocator.DEFAULT);
    }

    /** All transports in a JVM share these daemon threads. */
    private static EventLoopGroup startThreads(Io io) {
        int count = Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors());
        return new MultiThreadIoEventLoopGroup(count, new DefaultThreadFactory("afterglow-tls", true), io.handlers());
    }

    /** Closes beneath TLS, whose farewell could wait on a dead path. */
    static void closeAtOnce(Channel channel) {
        ChannelHandlerContext tls = channel.pipeline().context(SslHandler.class);
        Futures.ignore(tls == null ? channel.close() : tls.close());
    }

    void accept() {
        whenRegistered(() -> begin(Tls.Role.ACCEPTOR));
    }

    static boolean hasRoomToDial() {
        return FRESH_DIALS.get() < MOST_FRESH_DIALS;
    }

    void dial(InetSocketAddress address, Tls.Role role) {
        freshDial = true;
        FRESH_DIALS.incrementAndGet();
        whenRegistered(() -> {
            channel.config().setConnectTimeoutMillis(CONNECT_TIMEOUT_MILLIS);
            // Lets a node that starts later listen on the port that this connection happens to come from.
            channel.config().setOption(ChannelOption.SO_REUSEADDR, true);
            Futures.ignore(channel.connect(address).addListener(connected -> {
                if (connected.isSuccess()) {
                    attempt(() -> begin(role));
                } else {
                    fail(null);
                }
            }));
        });
    }

    int ageTicks() {
        return ticks.get();
    }

    /** Gives up, from any thread, unless the handshake has succeeded already. */
    void abort() {
        thread.execute(() -> fail(null));
    }

    private void whenRegistered(Runnable step) {
        thread.execute(() -> {
            ticker = thread.scheduleWithFixedDelay(this::tick, NetClock.TICK, NetClock.TICK, TimeUnit.NANOSECONDS);
            if (thread.register(channel).isSuccess()) {
                attempt(step);
            } else {
                fail(null);
            }
        });
    }

    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            fail(e);
        }
    }

    private void begin(Tls.Role role) {
        SslHandler handler = new SslHandler(tls.newEngine(role));
        handler.setHandshakeTimeoutMillis(0);

        channel.pipeline().addLast(this).addFirst(handler);
    }

    private void tick() {
        if (ticks.incrementAndGet() > NetClock.ticks(context.config().limits().handshakeTimeout())) {
            fail(new SSLException("the handshake timed out"));
        }
        if (ticks.get() == FRESH_TICKS) makeRoomToDial();
    }

    private void makeRoomToDial() {
        if (freshDial) FRESH_DIALS.decrementAndGet();
        freshDial = false;
    }

    private boolean settle() {
        if (settled) return false;
        settled = true;
        makeRoomToDial();
        if (ticker != null) ticker.cancel(false);
        return true;
    }

    private void fail(@Nullable Throwable cause) {
        if (!settle()) return;
        if (channel.isRegistered()) closeAtOnce(channel);
        context.onLoop(() -> outcome.failed(this, cause));
    }

    private void moveToNode(Result result) {
        if (!settle()) return;
        channel.config().setAutoRead(false);
        Futures.ignore(channel.deregister().addListener(left -> thread.execute(() -> register(result))));
    }

    private void register(Result result) {
        Runnable arrive = () -> {
            if (context.loop().register(channel).isSuccess() && channel.isActive()) {
                outcome.succeeded(this, result);
            } else {
                outcome.failed(this, new SSLException("closed right after the handshake"));
            }
        };
        try {
            context.loop().execute(() -> {
                if (context.listener().isMuted()) {
                    thread.execute(() -> closeAtOnce(channel));
                } else {
                    context.listener().guard(arrive);
                }
            });
        } catch (RejectedExecutionException closed) {
            closeAtOnce(channel);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) throws SSLPeerUnverifiedException {
        if (!(event instanceof SslHandshakeCompletionEvent completion)) return;
        if (completion.isSuccess()) {
            SSLEngine engine = ctx.pipeline().get(SslHandler.class).engine();
            moveToNode(new Result(Tls.keyOf(engine), Tls.isGuestLink(engine), channel));
        } else {
            fail(completion.cause());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        early.writeBytes(ByteBufUtil.getBytes(bytes));
        bytes.release();
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        fail(new SSLException("closed during the handshake"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        fail(cause);
    }
}
