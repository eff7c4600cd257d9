package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The node's UDP socket, as arrays in and arrays out. */
final class UdpSocket extends ChannelInboundHandlerAdapter {
    interface Reader {
        /** The array is reused. Only {@code length} tells that an oversized datagram was cut. */
        void read(byte[] datagram, int length);

        void readComplete();
    }

    private static final Logger LOG = LoggerFactory.getLogger(UdpSocket.class);
    private static final AtomicBoolean WARNED_OF_SMALL_BUFFER = new AtomicBoolean();

    private static final int BUFFER = 16 << 20;
    private static final int SMALL_BUFFER = 1 << 20;
    /** More than any datagram of ours, so that one cut by the kernel still shows as oversized. */
    private static final int READ_SLOT = 1216;

    private static final int READS_PER_CALL = 24;
    private static final int READS_PER_BURST = 512;

    private final TransportContext context;
    private final Reader reader;
    private final Channel channel;
    private final DatagramWriter writer;
    private final byte[] incoming = new byte[READ_SLOT];
    private final ReadPace pace = new ReadPace();
    private int burst;

    UdpSocket(TransportContext context, Reader reader) {
        this.context = context;
        this.reader = reader;
        this.channel = context.config().io().newDatagramChannel();
        writer = new DatagramWriter(channel, context.counters());
    }

    void bind() throws IOException {
        boolean batched = context.config().io() == Io.EPOLL;
        channel.config()
                .setAllocator(PooledByteBufAllocator.DEFAULT)
                .setWriteBufferWaterMark(new WriteBufferWaterMark(BUFFER / 4, BUFFER / 2))
                .setRecvByteBufAllocator(new FixedRecvByteBufAllocator(batched ? READS_PER_CALL * READ_SLOT : READ_SLOT)
                        .maxMessagesPerRead(READS_PER_BURST));
        if (batched) channel.config().setOption(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, READ_SLOT);
        enlarge(ChannelOption.SO_SNDBUF);
        int granted = enlarge(ChannelOption.SO_RCVBUF);
        if (granted < SMALL_BUFFER && !WARNED_OF_SMALL_BUFFER.getAndSet(true)) {
            LOG.info(
                    "The kernel caps UDP receive buffers at {} KB. Raise net.core.rmem_max to 4194304 for large blocks or networks.",
                    granted / 1024);
        }
        channel.pipeline().addLast(this);
        Io.bind(channel, context.loop(), "UDP", context.config().bind());
    }

    /** Linux caps a request silently; other kernels refuse it. */
    private int enlarge(ChannelOption<Integer> buffer) {
        for (int size = BUFFER; size > channel.config().getOption(buffer); size /= 2) {
            try {
                channel.config().setOption(buffer, size);
                break;
            } catch (ChannelException refused) {
                LOG.debug("{} of {} bytes was refused", buffer, size);
            }
        }
        return channel.config().getOption(buffer);
    }

    void start() {
        channel.config().setAutoRead(true);
    }

    void write(InetSocketAddress address, byte[] datagram, int length) {
        writer.write(address, datagram, length);
    }

    void flush() {
        writer.flush();
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf content = ((DatagramPacket) message).content();
        int length = Math.min(content.readableBytes(), READ_SLOT);
        content.readBytes(incoming, 0, length).release();
        burst++;
        reader.read(incoming, length);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        reader.readComplete();
        if (pace.restsAfter(burst, NetClock.now())) {
            channel.config().setAutoRead(false);
            Futures.ignore(context.after(ReadPace.REST_NANOS, this::start));
        }
        burst = 0;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (cause instanceof IOException || cause instanceof UnsupportedAddressTypeException) {
            context.counters().drop(TransportDrop.SEND_FAILED);
        } else {
            context.listener().onFailure(cause);
        }
    }
}
