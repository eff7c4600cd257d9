package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBufHolder;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.SocketChannel;

/** One connection's way out. A reply stays paid for until the socket has taken it. */
final class ReplyQueue {
    private static final int OVERHEAD_BYTES = 512;

    private final SocketChannel channel;
    private final ClientMemory.Account account;
    private volatile long unsent;
    private volatile long lastProgress;

    ReplyQueue(SocketChannel channel, ClientMemory.Account account) {
        this.channel = channel;
        this.account = account;
    }

    /** Pays for a message that is about to be sent. On any thread. */
    boolean reserve(long contentBytes) {
        return account.reserve(contentBytes + OVERHEAD_BYTES);
    }

    long unsentBytes() {
        return unsent;
    }

    /** Returns how long the oldest unsent message has been next in line. On any thread. */
    long waitedNanos(long now) {
        return unsent == 0 ? 0 : now - lastProgress;
    }

    /** Sends a message that {@link #reserve} has paid for. */
    void send(ByteBufHolder message, Runnable whenSent) {
        long cost = (long) message.content().readableBytes() + OVERHEAD_BYTES;
        if (unsent == 0) lastProgress = System.nanoTime();
        add(cost);
        ChannelFuture unused = channel.writeAndFlush(message).addListener(written -> {
            lastProgress = System.nanoTime();
            add(-cost);
            account.release(cost);
            if (written.isSuccess()) {
                whenSent.run();
            } else {
                close();
            }
        });
    }

    /** Gives back what {@link #reserve} took for a reply that turned out empty. */
    void sendNothing() {
        account.release(OVERHEAD_BYTES);
    }

    private void close() {
        ChannelFuture unused = channel.close();
    }

    /** Only the server's thread writes it. */
    private void add(long bytes) {
        long sum = unsent + bytes;
        unsent = sum;
    }
}
