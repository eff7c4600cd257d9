package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.DecoderException;
import java.io.IOException;
import java.net.ProtocolException;
import java.security.SecureRandom;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One end of the stream between a guest and its source. The source greets first, and then keeps sending probes that the
 * guest must echo. Only one who reads can do that, however much the kernels on the way would buffer.
 */
final class GuestStream extends ChannelInboundHandlerAdapter {
    /** What the streams of one kind share. {@code sending} is null where nothing paces them. */
    record Side(
            TransportContext context,
            TransportSeam seam,
            SharedRate receiving,
            @Nullable SharedRate sending,
            int patienceTicks) {}

    interface Owner {
        void greeted(GuestStream stream);

        /** The connection is over; {@code reason} is null if the socket simply closed. */
        void ended(GuestStream stream, @Nullable TransportDrop reason);
    }

    /** The first byte of a probe and of its echo, which no listener may use on such a link. */
    private static final byte PROBE = (byte) 0xff;

    private static final int PROBE_BYTES = 9;
    private static final int PROBES_PER_PATIENCE = 5;
    private static final int FRAME_COST = 512;
    /** Bounds what the kernel holds for a guest that does not read. */
    private static final int SEND_BUFFER = 256 << 10;

    private static final SecureRandom RANDOM = new SecureRandom();

    final int link;

    private final Side side;
    private final TransportContext context;
    private final Owner owner;
    private final Handshake.Result result;
    private final Channel channel;
    private final FrameReader reader;
    private final FrameWriter writer;

    private boolean greeted;
    private boolean evicted;
    private boolean ended;
    private boolean reading;
    private boolean resting;
    private long nextRead;
    private int waitedTicks;
    private byte @Nullable [] unanswered;

    GuestStream(Side side, Owner owner, int link, Handshake.Result result) {
        this.side = side;
        this.context = side.context();
        this.owner = owner;
        this.link = link;
        this.result = result;
        this.channel = result.channel();
        PeerMemory.Account account = context.memory().account(link);
        reader = new FrameReader(account, this::admits);
        writer = new FrameWriter(context, channel, account, side.sending());
    }

    void start() {
        if (!channel.isActive() || !side.seam().reaches(result.publicKey())) {
            end(null);
            return;
        }
        channel.config().setOption(ChannelOption.SO_SNDBUF, SEND_BUFFER);
        reader.add(Unpooled.wrappedBuffer(result.handOver(this)));
        if (Links.isGuest(link)) sendHello();
        read();
    }

    /** From any thread. */
    long queuedBytes() {
        return writer.queuedBytes();
    }

    /** From any thread. */
    boolean send(byte[] frame) {
        if (!side.seam().passesToGuest(link, frame)) return true;
        return frame.length <= FrameReader.MAX_FRAME && writer.offer(frame, () -> writer.send(link, frame));
    }

    private void sendHello() {
        writer.sendControl(Hello.encodeForGuest(context.config().networkId(), true));
    }

    private void read() {
        if (reading) return;
        reading = true;
        try {
            while (mayRead()) {
                byte[] frame = reader.next();
                if (frame == null) break;
                receive(frame);
            }
            context.memory().enforce();
            if (!ended) pace();
        } catch (ProtocolException e) {
            end(TransportDrop.MALFORMED);
        } finally {
            reading = false;
        }
    }

    private boolean mayRead() {
        return !ended
                && !evicted
                && (!greeted || (NetClock.now() >= nextRead && side.seam().readsFrames()));
    }

    private void pace() {
        boolean open = mayRead();
        channel.config().setAutoRead(open);
        // Frames may be waiting in the reader, for which no further read of the socket would call us.
        long wait = nextRead - NetClock.now();
        if (resting || (open && !reader.hasInput()) || evicted) return;
        resting = true;
        Futures.ignore(context.after(side.seam().readsFrames() ? wait : NetClock.TICK, () -> {
            resting = false;
            read();
        }));
    }

    private void charge(long bytes) {
        nextRead = side.receiving().charge(bytes, NetClock.now());
    }

    private boolean admits(int length, byte[] head) throws ProtocolException {
        if (!greeted) {
            if (length > Hello.MOST_BYTES) throw new ProtocolException("a hello of " + length + " bytes");
            return true;
        }
        if (head[0] == PROBE ? length == PROBE_BYTES : context.listener().admitsFrame(link, length, head)) return true;
        charge(FRAME_COST);
        context.counters().drop(TransportDrop.FRAME_REFUSED);
        return false;
    }

    private void receive(byte[] frame) throws ProtocolException {
        charge(FRAME_COST);
        context.counters().received.add(TrafficClass.STREAM, Integer.BYTES + frame.length);
        if (!greeted) {
            receiveHello(frame);
        } else if (frame.length == 0) {
            throw new ProtocolException("an empty frame");
        } else if (frame[0] != PROBE) {
            context.listener().onFrame(link, frame);
        } else if (Links.isSource(link)) {
            // Within the queue's limit, since a source could send probes and never read their echoes.
            send(frame);
        } else if (Arrays.equals(frame, unanswered)) {
            unanswered = null;
            waitedTicks = 0;
        }
    }

    private void receiveHello(byte[] hello) {
        TransportDrop fault = Hello.checkForGuest(hello, context.config().networkId());
        if (Links.isSource(link) && fault != TransportDrop.NO_SEAT) sendHello();
        if (fault != null) {
            end(fault);
            return;
        }
        greeted = true;
        waitedTicks = 0;
        side.seam().onStream(link, channel);
        owner.greeted(this);
    }

    void tick() {
        if (!side.seam().reaches(result.publicKey())) {
            end(null);
            return;
        }
        boolean probing = greeted && Links.isGuest(link);
        // While our own rate holds a probe back, the guest is not to blame.
        if (!probing || unanswered == null || !writer.isResting()) waitedTicks++;
        if (waitedTicks >= side.patienceTicks()) {
            if (probing || !greeted || side.seam().readsFrames())
                end(probing ? TransportDrop.NOT_READING : TransportDrop.SILENT);
        } else if (probing && unanswered == null && waitedTicks >= side.patienceTicks() / PROBES_PER_PATIENCE) {
            byte[] probe = new byte[PROBE_BYTES];
            RANDOM.nextBytes(probe);
            probe[0] = PROBE;
            unanswered = probe;
            waitedTicks = 0;
            writer.sendControl(probe);
        }
    }

    /** Frees all that it holds now. The end comes in a turn of its own, since the listener may be the caller. */
    void evict() {
        evicted = true;
        reader.release();
        writer.release();
        context.later(() -> end(null));
    }

    void end(@Nullable TransportDrop reason) {
        if (ended) return;
        ended = true;
        reader.release();
        writer.release();
        context.memory().close(link);
        if (reason != null) context.counters().drop(reason);
        Handshake.closeAtOnce(channel);
        owner.ended(this, reason);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object bytes) {
        if (greeted && Links.isSource(link)) waitedTicks = 0;
        int count = ((ByteBuf) bytes).readableBytes();
        reader.add((ByteBuf) bytes);
        charge(count);
        read();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        writer.resume();
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        end(null);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        boolean othersDoing = cause instanceof IOException || cause instanceof DecoderException;
        if (!othersDoing) context.listener().onFailure(cause);
        context.later(() -> end(null));
    }
}
