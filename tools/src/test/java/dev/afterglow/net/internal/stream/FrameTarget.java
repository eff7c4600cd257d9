package dev.afterglow.net.internal.stream;

import static dev.afterglow.tools.fuzz.Oracles.require;

import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Steps.Step;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A stream that arrives in pieces of the chosen size. Its frames must be those of a naive reading of the whole, less the refused. */
public final class FrameTarget implements FuzzTarget {
    /** The first byte of the frames that the screen refuses. */
    private static final byte REFUSED = (byte) 0xff;

    /** Each piece costs this target a buffer of its own, which would be charged to the reader. */
    private static final int MOST_PIECES = 4096;

    private static final byte[] NETWORK = new byte[Hello.NETWORK_ID_BYTES];

    @Override
    public List<byte[]> seeds() {
        byte[] hello = Hello.encode(NETWORK, new byte[DatagramFormat.KEY]);
        return List.of(
                stream(0, hello),
                stream(1, Hello.encode(NETWORK, new byte[DatagramFormat.KEY], 7)),
                stream(2, Hello.encodeForGuest(NETWORK, true)),
                stream(6, hello, new byte[0], new byte[] {REFUSED, 1}, new byte[5]),
                stream(255, hello, new byte[70_000]));
    }

    @Override
    public boolean run(byte[] input) {
        Step step = Step.of(input);
        int pieceBytes = 1 + Math.max(step.choice() * step.choice(), step.body().length / MOST_PIECES);
        ByteBuffer whole = ByteBuffer.wrap(step.body());
        Counters counters = new Counters();
        PeerMemory memory = new PeerMemory(Long.MAX_VALUE, counters, peer -> {});
        FrameReader reader = new FrameReader(memory.account(0), (length, head) -> head[0] != REFUSED);
        List<ByteBuf> pieces = new ArrayList<>();
        boolean greeted = false;
        try {
            for (int at = 0; at < step.body().length; at += pieceBytes) {
                ByteBuf piece = Unpooled.wrappedBuffer(step.body(), at, Math.min(pieceBytes, step.body().length - at));
                pieces.add(piece);
                reader.add(piece);
                for (byte[] frame = reader.next(); frame != null; frame = reader.next()) {
                    skipRefused(whole);
                    byte[] expected = new byte[whole.getInt()];
                    whole.get(expected);
                    require(Arrays.equals(frame, expected), "frames come out as they went in");
                    greeted |= isHello(frame);
                }
            }
            skipRefused(whole);
            require(
                    whole.remaining() < Integer.BYTES || (!isTooLong(whole) && whole.getInt() > whole.remaining()),
                    "only a frame that is cut short waits");
        } catch (ProtocolException e) {
            skipRefused(whole);
            require(isTooLong(whole), "only a frame over the limit is refused");
            greeted = false;
        }
        reader.release();
        require(pieces.stream().allMatch(piece -> piece.refCnt() == 0), "every buffer is released");
        memory.tick();
        require(counters.memory().used() == 0, "all that was charged is given back");
        return greeted;
    }

    private static void skipRefused(ByteBuffer rest) {
        while (rest.remaining() > Integer.BYTES) {
            int length = rest.getInt(rest.position());
            int start = rest.position() + Integer.BYTES;
            if (length <= 0 || length > rest.limit() - start || rest.get(start) != REFUSED) return;
            rest.position(start + length);
        }
    }

    private static boolean isTooLong(ByteBuffer rest) {
        return Integer.toUnsignedLong(rest.getInt(rest.position())) > Transport.MAX_FRAME;
    }

    private static boolean isHello(byte[] frame) {
        if (Hello.checkForGuest(frame, NETWORK) == null) {
            require(Arrays.equals(frame, Hello.encodeForGuest(NETWORK, true)), "a guest's hello has one encoding");
            return true;
        }
        if (Hello.check(frame, NETWORK, Membership.BY_IDENTITY) == null) {
            require(
                    Arrays.equals(frame, Hello.encode(NETWORK, Hello.key(frame), Hello.receiversLink(frame))),
                    "a hello with a link number has one encoding");
            return true;
        }
        if (Hello.check(frame, NETWORK, Membership.FIXED) != null) return false;
        require(Arrays.equals(frame, Hello.encode(NETWORK, Hello.key(frame))), "a hello has one encoding");
        return true;
    }

    private static byte[] stream(int choice, byte[]... frames) {
        ByteWriter out = new ByteWriter().u8(choice);
        for (byte[] frame : frames) {
            out.bytes(ByteBuffer.allocate(Integer.BYTES).putInt(frame.length).array())
                    .bytes(frame);
        }
        return out.toBytes();
    }
}
