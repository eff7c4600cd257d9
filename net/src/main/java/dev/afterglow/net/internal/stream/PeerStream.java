package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TokenBucket;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.net.internal.datagram.Datagrams;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** An authenticated stream to one peer: it exchanges the link keys, carries frames and watches for silence. */
final class PeerStream extends ChannelInboundHandlerAdapter {
    interface Owner {
        /** The connection is over; {@code reason} is null if the socket simply closed. */
        void ended(PeerStream connection, @Nullable TransportDrop reason);

        int peer();

        /** Tells whether this node is the one that dials. */
        boolean dials();

        /** What the peer may send on its stream. It outlasts the peer's connections. */
        TokenBucket allowance();
    }

    private static final SecureRandom RANDOM = new SecureRandom();
    private static final byte[] KEEP_ALIVE = {};
    /** Charged to the rate limit for each frame, on top of its bytes. */
    private static final int FRAME_COST = 512;
    /** A refused frame counts so many more times, since it is decrypted for nothing on the thread that votes. */
    private static final int REFUSAL_PENALTY = 3;

    // Datagrams show quickly whether the peer lives. The stream's own keep-alive is for a path that loses only TCP.
    private static final int STREAM_KEEP_ALIVE_TICKS = 100;
    private static final int STREAM_SILENCE_TICKS = 400;
    private static final int PINGS_PER_SILENCE = 5;

    private final TransportContext context;
    private final Datagrams datagrams;
    private final Owner owner;
    private final int peer;
    private final Channel channel;
    private final InetSocketAddress address;
    private final TokenBucket allowance;
    private final FrameReader reader;
    private final FrameWriter writer;
    private final byte[] sendKey = new byte[DatagramFormat.KEY];

    private boolean greeted;
    private boolean reading;
    private boolean evicted;
    private boolean ended;
    private int age;
    private int datagramSilence;
    private int streamSilence;

    PeerStream(
            TransportContext context,
            Datagrams datagrams,
            Owner owner,
            Handshake.Result result,
            InetSocketAddress address) {
        this.context = context;
        this.datagrams = datagrams;
        this.owner = owner;
        this.peer = owner.peer();
        this.channel = result.channel();
        this.address = address;
        this.allowance = owner.allowance();
        PeerMemory.Account account = context.memory().account(peer);
        reader = new FrameReader(account, this::admits);
        writer = new FrameWriter(context, channel, account, null);
        RANDOM.nextBytes(sendKey);
    }

    int ageTicks() {
        return age;
    }

    FrameWriter writer() {
        return writer;
    }

    boolean isGreeted() {
        return greeted;
    }

    void start(Handshake.Result result) {
        if (!channel.isActive()) {
            end(null);
            return;
        }
        reader.add(Unpooled.wrappedBuffer(result.handOver(this)));
        if (isDialer()) sendHello();
        read();
    }

    private boolean isDialer() {
        return owner.dials();
    }

    private void sendHello() {
        byte[] network = context.config().networkId();
        writer.sendControl(isFixed() ? Hello.encode(network, sendKey) : Hello.encode(network, sendKey, peer));
    }

    private boolean isFixed() {
        return context.config().membership() == Membership.FIXED;
    }

    /** The acceptor answers only now, so it holds the keys before the dialer's first datagram can come. */
    private void receiveHello(byte[] hello) {
        TransportDrop fault = Hello.check(
                hello, context.config().networkId(), context.config().membership());
        // Even a refused hello is answered, so that both ends can name the cause.
        if (!isDialer()) sendHello();
        if (fault != null) {
            end(fault);
            return;
        }
        greeted = true;
        datagramSilence = 0;
        int ownNumber = isFixed() ? context.config().self() : Hello.receiversLink(hello);
        datagrams.link(peer, ownNumber, address, sendKey, Hello.key(hello));
        context.seam().onStream(peer, channel);
        if (isDialer()) datagrams.ping(peer);
    }

    /** Delivers the frames that have come, as far as the rate limit allows. */
    void read() {
        if (reading) return;
        reading = true;
        try {
            while (mayRead()) {
                byte[] frame = reader.next();
                if (frame == null) break;
                receive(frame);
            }
            context.memory().enforce();
            if (!ended) channel.config().setAutoRead(mayRead());
        } catch (ProtocolException e) {
            end(TransportDrop.MALFORMED);
        } finally {
            reading = false;
        }
    }

    private boolean mayRead() {
        if (ended || evicted) return false;
        return !greeted || (!allowance.isEmpty(NetClock.now()) && context.seam().readsFrames());
    }

    private boolean admits(int length, byte[] head) throws ProtocolException {
        if (!greeted) {
            if (length > Hello.MOST_BYTES) throw new ProtocolException("a hello of " + length + " bytes");
            return true;
        }
        if (datagrams.admitsFrame(peer, length, head)) return true;
        allowance.charge(FRAME_COST + (long) REFUSAL_PENALTY * length, NetClock.now());
        context.counters().drop(TransportDrop.FRAME_REFUSED);
        return false;
    }

    private void receive(byte[] frame) {
        allowance.charge(FRAME_COST, NetClock.now());
        context.counters().received.add(TrafficClass.STREAM, Integer.BYTES + frame.length);
        if (!greeted) {
            receiveHello(frame);
        } else if (frame.length > 0) {
            datagrams.deliverFrame(peer, frame);
        }
    }

    /** Silence counts only in a {@code punctual} tick: in a late one, the fault may well be this machine's. */
    void tick(boolean punctual, int silenceLimit) {
        age++;
        if (!channel.config().isAutoRead()) {
            streamSilence = 0;
            read();
        }
        if (ended) return;
        if (datagrams.takeHeard(peer)) {
            datagramSilence = 0;
        } else if (punctual) {
            datagramSilence++;
        }
        if (punctual) streamSilence++;
        // The dialer is through TLS first, and its hello may wait behind the acceptor's other handshakes.
        int patience = greeted ? silenceLimit : 2 * silenceLimit;
        if (datagramSilence >= patience || streamSilence >= STREAM_SILENCE_TICKS) {
            end(TransportDrop.SILENT);
            return;
        }
        if (!greeted) return;
        if (shouldPing(silenceLimit / PINGS_PER_SILENCE)) datagrams.ping(peer);
        if (age % STREAM_KEEP_ALIVE_TICKS == 0 && channel.isWritable()) writer.sendControl(KEEP_ALIVE);
    }

    /** The acceptor waits a little longer, so that an idle link usually needs one ping, not two. */
    private boolean shouldPing(int idleTicks) {
        if (!context.counters().isConnected(peer)) return isDialer() || datagramSilence > 1;
        return datagramSilence >= idleTicks + (isDialer() ? 0 : 2);
    }

    /** Returns whether this is news. The end comes in a turn of its own, since the listener may be the caller. */
    boolean evict() {
        if (evicted) return false;
        evicted = true;
        reader.release();
        writer.release();
        Futures.ignore(context.after(0, () -> end(null)));
        return true;
    }

    void end(@Nullable TransportDrop reason) {
        if (ended) return;
        ended = true;
        reader.release();
        writer.release();
        Handshake.closeAtOnce(channel);
        owner.ended(this, reason);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object bytes) {
        streamSilence = 0;
        allowance.charge(((ByteBuf) bytes).readableBytes(), NetClock.now());
        reader.add((ByteBuf) bytes);
        read();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        datagrams.readComplete();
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
        boolean peersDoing = cause instanceof IOException || cause instanceof DecoderException;
        if (!peersDoing) context.listener().onFailure(cause);
        // A failed write reports from within the sender's own call, where the link must not vanish.
        ctx.executor().execute(() -> end(null));
    }
}
