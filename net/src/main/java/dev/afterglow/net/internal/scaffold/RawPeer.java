package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.TransportSeam;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.util.ReferenceCountUtil;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The seam that lets a member break the rules of its streams: write any bytes, leave a frame unfinished, and read
 * nothing. Its transport still shakes hands, answers datagrams and dials again, so its links stay up.
 */
public final class RawPeer implements TransportSeam {
    private static final int PIECE = 64 << 10;

    /** Once raw bytes have gone into a connection, this discards the transport's own frames, which would mix in. */
    private static final class Valve extends ChannelOutboundHandlerAdapter {
        private volatile boolean raw;

        @Override
        public void write(ChannelHandlerContext ctx, Object bytes, ChannelPromise promise) {
            if (raw) {
                ReferenceCountUtil.release(bytes);
                promise.trySuccess();
            } else {
                Futures.ignore(ctx.write(bytes, promise));
            }
        }
    }

    private final Map<Integer, Channel> streams = new ConcurrentHashMap<>();
    private volatile boolean reading = true;

    /** Stops reading all streams after their hellos, or goes on. */
    public void setReading(boolean reading) {
        this.reading = reading;
    }

    /** Writes a whole frame, as {@link #write} does. */
    public boolean writeFrame(int peer, byte[] frame) {
        return writePartOfFrame(peer, frame, frame.length);
    }

    /** Writes a frame's length and only so many of its bytes, as {@link #write} does. */
    public boolean writePartOfFrame(int peer, byte[] frame, int count) {
        Channel channel = streams.get(peer);
        byte[] length = ByteBuffer.allocate(Integer.BYTES).putInt(frame.length).array();
        return channel != null && write(channel, length, length.length) && write(channel, frame, count);
    }

    /**
     * Writes bytes into the stream to a peer, and waits until the kernel has them. Not on the event loop.
     *
     * @return false if there is no connection, or if it ended first
     */
    public boolean write(int peer, byte[] bytes) {
        Channel channel = streams.get(peer);
        return channel != null && write(channel, bytes, bytes.length);
    }

    /** Closes the connection to a peer. The next one starts afresh. */
    public void hangUp(int peer) {
        Channel channel = streams.remove(peer);
        if (channel != null) Futures.ignore(channel.pipeline().firstContext().close());
    }

    private static boolean write(Channel channel, byte[] bytes, int count) {
        ChannelHandlerContext valve = channel.pipeline().context(Valve.class);
        if (valve == null) return false;
        ((Valve) valve.handler()).raw = true;
        for (int at = 0; at < count; at += PIECE) {
            boolean written = valve.writeAndFlush(Unpooled.wrappedBuffer(bytes, at, Math.min(PIECE, count - at)))
                    .awaitUninterruptibly()
                    .isSuccess();
            if (!written) return false;
        }
        return true;
    }

    @Override
    public void onStream(int peer, Channel channel) {
        channel.pipeline().addLast(new Valve());
        streams.put(peer, channel);
    }

    @Override
    public boolean readsFrames() {
        return reading;
    }
}
