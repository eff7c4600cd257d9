package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufHolder;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CodecException;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What plain HTTP and WebSocket connections have in common: their memory, their timers, and how they end. */
abstract class ClientConnection extends ChannelInboundHandlerAdapter implements Caller, ClientMemory.Holder {
    static final int IDLE_SECONDS = 60;

    /** What a connection's socket, handlers and unfinished headers can take. */
    static final int OWN_BYTES = 32 << 10;

    private static final Logger LOG = LoggerFactory.getLogger(ClientConnection.class);
    private static final long STALLING_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final int LINGER_SECONDS = 2;

    private static final int DEFERRED_OVERHEAD_BYTES = 128;

    /** A whole message of so many bytes that waits in the slow lane, or behind one that does. */
    private record Deferred(int bytes, Runnable handling) {}

    final SocketChannel channel;
    final ServerState server;
    final ReplyQueue replies;
    final PartialMessage partial = new PartialMessage(this);

    private final InetAddress address;
    private final ClientMemory.Account account;
    private final IdentityHashMap<CompletableFuture<?>, Boolean> unanswered = new IdentityHashMap<>();
    private final Queue<Deferred> deferred = new ArrayDeque<>();
    private @Nullable Future<?> timer;
    private long lastActive = System.nanoTime();
    private volatile boolean receiving;
    private volatile long receivingSince;
    private boolean ended;

    @SuppressWarnings("this-escape") // Nobody asks about an account before it holds something.
    ClientConnection(SocketChannel channel, ServerState server) {
        this.channel = channel;
        this.server = server;
        this.address = channel.remoteAddress().getAddress();
        this.account = server.memory().open(this);
        this.replies = new ReplyQueue(channel, account);
    }

    /** Takes what the decoder made of the client's bytes. */
    abstract void onMessage(Object message);

    /** The client has closed its side, but may still be reading. */
    abstract void onInputEnded();

    /** No whole request or reply has passed for a while. */
    abstract void onIdle();

    /** Returns a last message, which says that the node has no room and that the client may try again. */
    abstract ByteBufHolder overloaded(String reason);

    @Override
    public boolean mayCall() {
        return server.rates().take(address, System.nanoTime());
    }

    @Override
    public boolean reserve(long bytes) {
        return account.reserve(bytes);
    }

    @Override
    public void release(long bytes) {
        account.release(bytes);
    }

    @Override
    public boolean isStalling(long now) {
        return replies.waitedNanos(now) > STALLING_NANOS
                || (receiving
                        && now - receivingSince > STALLING_NANOS
                        && channel.config().isAutoRead());
    }

    @Override
    public void evict() {
        if (channel.eventLoop().inEventLoop()) {
            turnAway(NO_MEMORY);
        } else {
            onLoop(() -> turnAway(NO_MEMORY));
        }
    }

    final void turnAway(String reason) {
        endWith(overloaded(reason));
    }

    final void beginReceiving() {
        if (!receiving) receivingSince = System.nanoTime();
        receiving = true;
    }

    final void endReceiving() {
        receiving = false;
        markActive();
    }

    final void markActive() {
        lastActive = System.nanoTime();
    }

    final boolean hasEnded() {
        return ended;
    }

    final int unansweredCount() {
        return unanswered.size() + deferred.size();
    }

    /** Handles a whole message, at once unless it is large. The connection's messages keep their order. */
    final void inTurn(int bytes, Runnable handling) {
        if (bytes < SlowLane.LARGE_BYTES && deferred.isEmpty()) {
            handling.run();
        } else if (!reserve((long) bytes + DEFERRED_OVERHEAD_BYTES)) {
            turnAway(NO_MEMORY);
        } else {
            if (deferred.isEmpty()) server.slowLane().add(this::takeTurn);
            deferred.add(new Deferred(bytes, handling));
            onBacklog(true);
        }
    }

    /** Messages have begun, or ceased, to wait in the slow lane. */
    void onBacklog(boolean waiting) {}

    private void takeTurn() {
        try {
            for (int handled = 0; handled < SlowLane.LARGE_BYTES && !deferred.isEmpty(); ) {
                Deferred next = deferred.remove();
                handled += next.bytes() + DEFERRED_OVERHEAD_BYTES;
                release((long) next.bytes() + DEFERRED_OVERHEAD_BYTES);
                next.handling().run();
            }
        } catch (RuntimeException e) {
            channel.pipeline().fireExceptionCaught(e);
        }
        if (deferred.isEmpty()) {
            onBacklog(false);
        } else {
            server.slowLane().add(this::takeTurn);
        }
    }

    /** Pays for the answer as soon as it comes, and then hands it to {@code send} on the server's thread. */
    final <T> void whenAnswered(CompletableFuture<T> answer, ToLongFunction<T> size, Consumer<T> send) {
        unanswered.put(answer, true);
        CompletableFuture<Void> unused = answer.handle((value, failure) -> {
            if (failure != null) {
                onLoop(() -> turnAway("the node cannot answer now"));
            } else {
                payThen(size.applyAsLong(value), () -> {
                    unanswered.remove(answer);
                    send.accept(value);
                });
            }
            return null;
        });
    }

    /** Pays for a message, on any thread, and then sends it on the server's. */
    final void payThen(long bytes, Runnable send) {
        onLoop(replies.reserve(bytes) ? send : () -> turnAway(NO_MEMORY));
    }

    final void onLoop(Runnable task) {
        try {
            channel.eventLoop().execute(() -> {
                if (!ended) task.run();
            });
        } catch (RejectedExecutionException e) {
            // The connection went with the server.
        }
    }

    /** Calls {@link #onIdle} whenever the connection has been idle this long. */
    final void watchIdleness(int seconds) {
        long left = TimeUnit.SECONDS.toNanos(seconds) - (System.nanoTime() - lastActive);
        if (left <= 0) {
            markActive();
            onIdle();
            left = TimeUnit.SECONDS.toNanos(seconds);
        }
        if (!ended) timer = channel.eventLoop().schedule(() -> watchIdleness(seconds), left, TimeUnit.NANOSECONDS);
    }

    /** From here on the client's bytes are thrown away. */
    final void stopDecoding() {
        ByteToMessageDecoder decoder = channel.pipeline().get(ByteToMessageDecoder.class);
        if (decoder != null) channel.pipeline().remove(decoder);
        partial.clear();
        receiving = false;
    }

    /**
     * Sends a last message, unless the client has stopped reading. Closing a socket with unread bytes would reset it,
     * and the client might lose that message. So we close our side, and give it a moment to close its own.
     */
    final void endWith(ByteBufHolder farewell) {
        if (ended) {
            farewell.release();
            return;
        }
        forget();
        stopDecoding();
        ChannelFuture written = channel.writeAndFlush(farewell);
        // Past the handler that would put the flush off.
        channel.pipeline().firstContext().flush();
        if (replies.unsentBytes() > OWN_BYTES) {
            close();
            return;
        }
        channel.config().setAutoRead(true);
        timer = channel.eventLoop().schedule(this::close, LINGER_SECONDS, TimeUnit.SECONDS);
        ChannelFuture unused = written.addListener(sent -> closeOutput());
    }

    private void closeOutput() {
        ChannelFuture unused = channel.isInputShutdown() ? channel.close() : channel.shutdownOutput();
    }

    final void close() {
        forget();
        ChannelFuture unused = channel.close();
    }

    /** Drops all that is held or being done for the client. */
    void forget() {
        if (timer != null) timer.cancel(false);
        if (ended) return;
        ended = true;
        account.close();
        partial.clear();
        unanswered.keySet().forEach(answer -> answer.cancel(false));
        unanswered.clear();
        deferred.clear();
        server.endpoints().onClosed(this);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        try {
            if (!ended) onMessage(message);
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (!(event instanceof ChannelInputShutdownEvent)) return;
        if (ended) {
            close();
        } else {
            onInputEnded();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        forget();
        server.seats().leave(channel);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException || cause instanceof CodecException)) {
            LOG.warn("Closing the HTTP connection from {}", address.getHostAddress(), cause);
        }
        close();
    }
}
