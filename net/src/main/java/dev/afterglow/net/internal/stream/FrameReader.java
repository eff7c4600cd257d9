package dev.afterglow.net.internal.stream;

import io.netty.buffer.ByteBuf;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into frames, each behind a 4-byte length. An empty frame is a keep-alive. */
public final class FrameReader {
    public static final int MAX_FRAME = 16 << 20;

    /** Memory is taken as the bytes arrive, not on the word of the length. */
    private static final int FIRST_ALLOCATION = 64 << 10;

    private final ArrayDeque<ByteBuf> input = new ArrayDeque<>(2);
    private int prefixBytes;
    private int length;
    private byte @Nullable [] frame;
    private int filled;

    void add(ByteBuf bytes) {
        input.add(bytes);
    }

    /** The next whole frame, if it has come. */
    byte @Nullable [] next() throws ProtocolException {
        while (!input.isEmpty()) {
            ByteBuf bytes = input.element();
            byte[] whole = read(bytes);
            if (!bytes.isReadable()) input.remove().release();
            if (whole != null) return whole;
        }
        return null;
    }

    private byte @Nullable [] read(ByteBuf bytes) throws ProtocolException {
        for (; prefixBytes < Integer.BYTES; prefixBytes++) {
            if (!bytes.isReadable()) return null;
            length = (length << 8) | bytes.readUnsignedByte();
        }
        if (length < 0 || length > MAX_FRAME) {
            throw new ProtocolException("a frame of " + Integer.toUnsignedString(length) + " bytes");
        }
        int count = Math.min(bytes.readableBytes(), length - filled);
        byte[] target = frame == null ? new byte[Math.min(length, FIRST_ALLOCATION)] : frame;
        if (filled + count > target.length) target = Arrays.copyOf(target, Math.min(length, 2 * (filled + count)));
        bytes.readBytes(target, filled, count);
        filled += count;
        frame = target;
        if (filled < length) return null;
        frame = null;
        prefixBytes = 0;
        length = 0;
        filled = 0;
        return target;
    }

    void release() {
        while (!input.isEmpty()) input.remove().release();
        frame = null;
    }
}
