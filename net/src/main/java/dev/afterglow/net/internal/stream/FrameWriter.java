package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.PeerMemory.Held;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One connection's outbound frames. They stay the caller's arrays until the socket can take them, so that a frame for
 * many slow peers is held once, and a large one is encrypted in pieces between which datagrams are served. The peer is
 * charged for the frames, and for the encrypted pieces until the kernel has them.
 */
final class FrameWriter {
    private static final int PIECE = 16 << 10;
    private static final int PIECES_PER_TURN = 8;
    /** Added to each frame and piece, so that tiny ones cannot fill the heap either. */
    private static final int FRAME_COST = 64;

    private static final int PIECE_COST = 512;

    private final TransportContext context;
    private final Channel channel;
    private final PeerMemory.Account account;
    /** Those that the seam has yet to let pass. */
    private final ArrayDeque<Held> delayed = new ArrayDeque<>(1);

    private final ArrayDeque<Held> frames = new ArrayDeque<>(2);
    private final AtomicLong reserved = new AtomicLong();
    /** How much of the first frame has been written, or -1 if not even its length has. */
    private int written = -1;

    /** Null on a peer's link, which nothing paces. */
    private final @Nullable SharedRate rate;

    private long nextTurn;
    private long inChannel;
    private boolean turnScheduled;
    private boolean released;

    FrameWriter(TransportContext context, Channel channel, PeerMemory.Account account, @Nullable SharedRate rate) {
        this.rate = rate;
        this.context = context;
        this.channel = channel;
        this.account = account;
    }

    /** From any thread: if there is room for a frame, has {@code send} run on the loop and returns true. */
    boolean offer(byte[] frame, Runnable send) {
        int handedOver = context.loop().inEventLoop() ? 0 : frame.length;
        boolean hasRoom = handedOver == 0 || context.memory().beginHandOver(handedOver);
        if (!hasRoom || !reserve(frame)) {
            if (hasRoom) context.memory().endHandOver(handedOver);
            context.counters().drop(TransportDrop.QUEUE_FULL);
            return false;
        }
        context.onLoop(() -> {
            context.memory().endHandOver(handedOver);
            send.run();
        });
        return true;
    }

    /** Tells whether the shared rate keeps it from writing. */
    boolean isResting() {
        return rate != null && NetClock.now() < nextTurn;
    }

    /** An empty queue takes any frame. */
    private boolean reserve(byte[] frame) {
        long cost = cost(frame);
        long before = reserved.getAndAdd(cost);
        if (before == 0 || before + cost <= context.config().limits().streamQueueBytes()) return true;
        reserved.addAndGet(-cost);
        return false;
    }

    /** From any thread. */
    long queuedBytes() {
        return reserved.get();
    }

    /** Sends a frame for which a place was reserved. */
    void send(int peer, byte[] frame) {
        if (released) return;
        delayed.add(account.hold(frame));
        context.seam().passFrame(peer, () -> {
            if (!released) enqueue(delayed.remove());
        });
        account.enforce();
    }

    /** Sends a hello or keep-alive, which neither the limit nor the seam holds up. */
    void sendControl(byte[] frame) {
        if (released) return;
        reserved.addAndGet(cost(frame));
        enqueue(account.hold(frame));
        write();
    }

    /** Writes in a turn of its own, so that frames sent together share TLS records. */
    void resume() {
        if (turnScheduled || frames.isEmpty() || !channel.isWritable()) return;
        turnScheduled = true;
        Futures.ignore(context.after(isResting() ? nextTurn - NetClock.now() : 0, () -> {
            turnScheduled = false;
            write();
        }));
    }

    /** Gives back everything, for good. The channel is about to close. */
    void release() {
        released = true;
        while (!delayed.isEmpty()) account.release(delayed.remove());
        while (!frames.isEmpty()) account.release(frames.remove());
        account.refund(inChannel);
        inChannel = 0;
    }

    private void enqueue(Held frame) {
        context.counters().sent.add(TrafficClass.STREAM, Integer.BYTES + frame.bytes().length);
        frames.add(frame);
        resume();
    }

    private void write() {
        int pieces = isResting() ? 0 : PIECES_PER_TURN;
        for (int i = 0; i < pieces && !frames.isEmpty() && channel.isWritable(); i++) {
            ByteBuf piece = channel.alloc()
                    .heapBuffer(Math.min(PIECE, Integer.BYTES + frames.element().bytes().length), PIECE);
            while (!frames.isEmpty() && piece.maxWritableBytes() >= Integer.BYTES)
                fill(piece, frames.element().bytes());
            handToChannel(piece);
        }
        channel.flush();
        account.enforce();
        resume();
    }

    private void fill(ByteBuf piece, byte[] frame) {
        if (written < 0) {
            piece.writeInt(frame.length);
            written = 0;
        }
        int count = Math.min(piece.maxWritableBytes(), frame.length - written);
        piece.writeBytes(frame, written, count);
        written += count;
        if (written == frame.length) {
            reserved.addAndGet(-cost(frame));
            account.release(frames.remove());
            written = -1;
        }
    }

    private void handToChannel(ByteBuf piece) {
        int cost = piece.readableBytes() + PIECE_COST;
        if (rate != null) nextTurn = rate.charge(cost, NetClock.now());
        inChannel += cost;
        account.charge(cost);
        Futures.ignore(channel.write(piece).addListener(outcome -> {
            if (released) return;
            inChannel -= cost;
            account.refund(cost);
            if (!outcome.isSuccess()) channel.pipeline().fireExceptionCaught(outcome.cause());
        }));
    }

    private static long cost(byte[] frame) {
        return (long) frame.length + FRAME_COST;
    }
}
