package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufHolder;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;

/** One connection's way out. It closes a connection whose unread replies would take too much memory. */
final class ReplyQueue {
    private static final long MAX_UNSENT = 8 << 20;
    private static final long MAX_UNSENT_IN_ALL = 64 << 20;

    /** Allowed to a connection whatever the others leave unread. */
    private static final long ALWAYS_ALLOWED = 64 << 10;

    private static final int OVERHEAD_BYTES = 256;

    private final Channel channel;
    private final AtomicLong unsentInAll;
    private long unsent;

    ReplyQueue(Channel channel, AtomicLong unsentInAll) {
        this.channel = channel;
        this.unsentInAll = unsentInAll;
    }

    /** Runs a task on the connection's thread, unless the server has stopped. */
    void onLoop(Runnable task) {
        try {
            channel.eventLoop().execute(task);
        } catch (RejectedExecutionException e) {
            // The connection went with the server.
        }
    }

    boolean isEmpty() {
        return unsent == 0;
    }

    void send(ByteBufHolder message) {
        send(message, () -> {});
    }

    void send(ByteBufHolder message, Runnable whenSent) {
        long cost = (long) message.content().readableBytes() + OVERHEAD_BYTES;
        if (unsent > MAX_UNSENT || (unsent + cost > ALWAYS_ALLOWED && unsentInAll.get() + cost > MAX_UNSENT_IN_ALL)) {
            message.release();
            close();
            return;
        }
        unsent += cost;
        unsentInAll.addAndGet(cost);
        ChannelFuture unused = channel.writeAndFlush(message).addListener(written -> {
            unsent -= cost;
            unsentInAll.addAndGet(-cost);
            if (written.isSuccess()) {
                whenSent.run();
            } else {
                close();
            }
        });
    }

    void close() {
        ChannelFuture unused = channel.close();
    }
}
