package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;

/**
 * A reply's bytes, in the pieces in which they were written, so that a large one is never copied whole on the heap.
 *
 * @param afterwards what a WebSocket runs once the reply has its place in the queue
 */
public record Body(List<byte[]> pieces, List<Runnable> afterwards) {
    public static final Body EMPTY = new Body(List.of(), List.of());

    public static Body of(byte[] bytes) {
        return new Body(List.of(bytes), List.of());
    }

    public long size() {
        long size = 0;
        for (byte[] piece : pieces) {
            size += piece.length;
        }
        return size;
    }

    ByteBuf toBuffer() {
        return Unpooled.wrappedBuffer(pieces.toArray(byte[][]::new));
    }
}
