package dev.afterglow.consensus.node.internal.http;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** A request's body or a WebSocket message while it arrives: on the heap, and paid for before it is stored. */
final class PartialMessage {
    static final int MAX_BYTES = 1 << 20;

    private static final byte[] NOTHING = {};
    private static final int GROWTH = 4;

    private final Caller payer;
    private byte[] bytes = NOTHING;
    private int length;
    private int reserved;

    PartialMessage(Caller payer) {
        this.payer = payer;
    }

    boolean wouldBeTooLong(ByteBuf more) {
        return more.readableBytes() > MAX_BYTES - length;
    }

    /** Reserves room for this many bytes in all. It allocates nothing, as announcing a length costs a client nothing. */
    boolean expect(int total) {
        if (total > reserved) {
            if (!payer.reserve((long) total - reserved)) return false;
            reserved = total;
        }
        return true;
    }

    /** Returns false if there is no memory for it. */
    boolean append(ByteBuf more) {
        int needed = length + more.readableBytes();
        if (needed > bytes.length) {
            int capacity = Math.min(needed > reserved ? MAX_BYTES : reserved, Math.max(needed, GROWTH * bytes.length));
            if (!expect(capacity)) return false;
            bytes = Arrays.copyOf(bytes, capacity);
        }
        more.readBytes(bytes, length, needed - length);
        length = needed;
        return true;
    }

    /** Returns the message, which is then no longer paid for, and begins the next. */
    byte[] take() {
        byte[] whole = length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
        clear();
        return whole;
    }

    void clear() {
        payer.release(reserved);
        bytes = NOTHING;
        length = 0;
        reserved = 0;
    }
}
