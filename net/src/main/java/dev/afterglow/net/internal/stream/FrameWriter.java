package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One connection's outbound frames. They stay the caller's arrays until the socket can take them, so that a frame for
 * many slow peers is held once, and a large one is encrypted in pieces between which datagrams are served.
 */
final class FrameWriter {
    private static final int PIECE = 16 << 10;
    private static final int PIECES_PER_TURN = 8;
    /** Charged for each frame, so that tiny ones cannot fill the heap either. */
    private static final int FRAME_COST = 64;

    private final TransportContext context;
    private final Channel channel;
    private final ArrayDeque<byte[]> frames = new ArrayDeque<>(2);
    private final AtomicLong reserved = new AtomicLong();
    /** How much of the first frame has been written, or -1 if not even its length has. */
    private int written = -1;

    private boolean turnScheduled;

    FrameWriter(TransportContext context, Channel channel) {
        this.context = context;
        this.channel = channel;
    }

    /** Claims room for a frame, from any thread. An empty queue takes any frame. */
    boolean reserve(byte[] frame) {
        long cost = cost(frame);
        long before = reserved.getAndAdd(cost);
        if (before == 0 || before + cost <= context.config().limits().streamQueueBytes()) return true;
        reserved.addAndGet(-cost);
        return false;
    }

    /** Sends a frame for which room was reserved. */
    void send(int peer, byte[] frame) {
        context.seam().passFrame(peer, () -> enqueue(frame));
    }

    /** Sends a hello or keep-alive, which neither the limit nor the seam holds up. */
    void sendControl(byte[] frame) {
        reserved.addAndGet(cost(frame));
        enqueue(frame);
        write();
    }

    private void enqueue(byte[] frame) {
        context.counters().sent.add(TrafficClass.STREAM, Integer.BYTES + frame.length);
        frames.add(frame);
        resume();
    }

    /** Writes in a turn of its own, so that frames sent together share TLS records. */
    void resume() {
        if (turnScheduled || frames.isEmpty() || !channel.isWritable()) return;
        turnScheduled = true;
        Futures.ignore(context.after(0, () -> {
            turnScheduled = false;
            write();
        }));
    }

    private void write() {
        for (int i = 0; i < PIECES_PER_TURN && !frames.isEmpty() && channel.isWritable(); i++) {
            ByteBuf piece = channel.alloc().heapBuffer(Math.min(PIECE, Integer.BYTES + frames.element().length), PIECE);
            while (!frames.isEmpty() && piece.maxWritableBytes() >= Integer.BYTES) fill(piece, frames.element());
            Futures.ignore(channel.write(piece, channel.voidPromise()));
        }
        channel.flush();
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
            reserved.addAndGet(-cost(frames.remove()));
            written = -1;
        }
    }

    private static long cost(byte[] frame) {
        return (long) frame.length + FRAME_COST;
    }
}
