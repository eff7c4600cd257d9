package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TransportListener;
import io.netty.buffer.ByteBuf;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into frames, each behind a 4-byte length. An empty frame is a keep-alive. A frame is judged by its
 * first bytes: one that is refused passes by without being kept, and one that is admitted is charged as it arrives.
 */
public final class FrameReader {
    public static final int MAX_FRAME = 16 << 20;

    interface Screen {
        /** Asked once for each frame that is not empty. */
        boolean admits(int length, byte[] head) throws ProtocolException;
    }

    private static final byte[] NOTHING = {};

    private enum Stage {
        LENGTH,
        HEAD,
        BODY,
        SKIPPING,
        RELEASED
    }

    private final PeerMemory.Account account;
    private final Screen screen;
    private final ArrayDeque<ByteBuf> input = new ArrayDeque<>(2);
    private Stage stage = Stage.LENGTH;
    private int prefixBytes;
    private int length;
    private byte[] frame = NOTHING;
    private int filled;
    /** For the input and the frame together. */
    private long charged;

    FrameReader(PeerMemory.Account account, Screen screen) {
        this.account = account;
        this.screen = screen;
    }

    void add(ByteBuf bytes) {
        if (stage == Stage.RELEASED) {
            bytes.release();
            return;
        }
        input.add(bytes);
        charge(bytes.capacity());
    }

    /** The next whole frame that was admitted, if it has come. It is no longer charged. */
    byte @Nullable [] next() throws ProtocolException {
        while (!input.isEmpty()) {
            ByteBuf bytes = input.element();
            byte[] whole = advance(bytes);
            if (stage != Stage.RELEASED && !bytes.isReadable()) {
                charge(-bytes.capacity());
                input.remove().release();
            }
            if (whole != null) return whole;
        }
        return null;
    }

    boolean hasInput() {
        return !input.isEmpty();
    }

    /** Gives back everything, for good. The screen and the budget may call this in the middle of a read. */
    void release() {
        stage = Stage.RELEASED;
        while (!input.isEmpty()) input.remove().release();
        frame = NOTHING;
        charge(-charged);
    }

    private byte @Nullable [] advance(ByteBuf bytes) throws ProtocolException {
        if (stage == Stage.LENGTH) readLength(bytes);
        if (stage == Stage.HEAD) readHead(bytes);
        if (stage == Stage.BODY) readUpTo(length, bytes);
        if (stage == Stage.SKIPPING) skip(bytes);
        if ((stage != Stage.BODY && stage != Stage.SKIPPING) || filled < length) return null;
        byte[] whole = stage == Stage.BODY ? frame : null;
        forgetFrame();
        stage = Stage.LENGTH;
        prefixBytes = 0;
        length = 0;
        filled = 0;
        return whole;
    }

    private void readLength(ByteBuf bytes) throws ProtocolException {
        for (; prefixBytes < Integer.BYTES; prefixBytes++) {
            if (!bytes.isReadable()) return;
            length = (length << 8) | bytes.readUnsignedByte();
        }
        if (length < 0 || length > MAX_FRAME) {
            throw new ProtocolException("a frame of " + Integer.toUnsignedString(length) + " bytes");
        }
        stage = length == 0 ? Stage.BODY : Stage.HEAD;
    }

    private void readHead(ByteBuf bytes) throws ProtocolException {
        int headBytes = Math.min(length, TransportListener.FRAME_HEAD);
        readUpTo(headBytes, bytes);
        if (stage == Stage.RELEASED || filled < headBytes) return;
        boolean admitted = screen.admits(length, frame);
        if (stage == Stage.RELEASED) return;
        stage = admitted ? Stage.BODY : Stage.SKIPPING;
        if (!admitted) forgetFrame();
    }

    /** Memory is taken as the bytes arrive, not on the word of the length, and charged before it is taken. */
    private void readUpTo(int end, ByteBuf bytes) {
        int count = Math.min(bytes.readableBytes(), end - filled);
        if (filled + count > frame.length) {
            int room = Math.min(end, 2 * (filled + count));
            charge(room - frame.length);
            account.enforce();
            if (stage == Stage.RELEASED) return;
            frame = Arrays.copyOf(frame, room);
        }
        bytes.readBytes(frame, filled, count);
        filled += count;
    }

    private void skip(ByteBuf bytes) {
        int count = Math.min(bytes.readableBytes(), length - filled);
        bytes.skipBytes(count);
        filled += count;
    }

    private void forgetFrame() {
        charge(-frame.length);
        frame = NOTHING;
    }

    private void charge(long bytes) {
        charged += bytes;
        account.charge(bytes);
    }
}
