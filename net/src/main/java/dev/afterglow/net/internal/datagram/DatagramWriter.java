package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.unix.SegmentedDatagramPacket;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes datagrams to a socket. Where Linux can, a run of them to one address goes down the network stack as one packet
 * that is cut up last (UDP segmentation offload), as a block's shreds do. What reaches the wire is the same.
 */
final class DatagramWriter {
    private static final Logger LOG = LoggerFactory.getLogger(DatagramWriter.class);
    /** Within the kernel's limits of 64 segments and 64 KB. */
    private static final int LONGEST_RUN = 48;
    /** The first peers' datagrams leave while the later ones' are still being sealed. */
    private static final int WRITES_PER_CALL = 64;

    private final Channel channel;
    private final Counters counters;
    private final byte[] run = new byte[LONGEST_RUN * DatagramFormat.MAX_DATAGRAM];
    private boolean offloads;
    private @Nullable InetSocketAddress recipient;
    /** The length of each datagram in the run. Only the last may be shorter. */
    private int segment;

    private int filled;
    private int unflushed;

    DatagramWriter(Channel channel, Counters counters) {
        this.channel = channel;
        this.counters = counters;
        offloads = channel instanceof EpollDatagramChannel
                && EpollDatagramChannel.isSegmentedDatagramPacketSupported()
                && !Boolean.getBoolean("afterglow.noUdpOffload");
    }

    void write(InetSocketAddress address, byte[] datagram, int length) {
        if (!extendsRun(address, length)) {
            endRun();
            if (unflushed >= WRITES_PER_CALL) flush();
            recipient = address;
            segment = length;
        }
        System.arraycopy(datagram, 0, run, filled, length);
        filled += length;
        unflushed++;
    }

    void flush() {
        if (unflushed == 0) return;
        endRun();
        unflushed = 0;
        channel.flush();
    }

    private boolean extendsRun(InetSocketAddress address, int length) {
        return offloads
                && address.equals(recipient)
                && length <= segment
                && filled % segment == 0
                && filled < LONGEST_RUN * segment;
    }

    private void endRun() {
        InetSocketAddress address = recipient;
        int length = filled;
        recipient = null;
        filled = 0;
        if (address == null) return;
        if (!channel.isWritable()) {
            for (int at = 0; at < length; at += segment) counters.drop(TransportDrop.SEND_FAILED);
            return;
        }
        ByteBuf bytes = channel.alloc().directBuffer(length).writeBytes(run, 0, length);
        if (length == segment) {
            writeOne(address, bytes);
        } else {
            writeSegmented(address, bytes, segment);
        }
    }

    /** A failure comes to the channel's handler, and costs only this datagram. */
    private void writeOne(InetSocketAddress address, ByteBuf bytes) {
        Futures.ignore(channel.write(new DatagramPacket(bytes, address), channel.voidPromise()));
    }

    /** Some devices and paths refuse segmented packets. After any failure, this run and all later ones go singly. */
    private void writeSegmented(InetSocketAddress address, ByteBuf bytes, int each) {
        Futures.ignore(channel.write(new SegmentedDatagramPacket(bytes.retainedDuplicate(), each, address))
                .addListener(outcome -> {
                    if (!outcome.isSuccess() && channel.isOpen()) {
                        if (offloads)
                            LOG.debug(
                                    "UDP segmentation offload is now off: {}",
                                    outcome.cause().getMessage());
                        offloads = false;
                        while (bytes.isReadable())
                            writeOne(address, bytes.readRetainedSlice(Math.min(each, bytes.readableBytes())));
                        channel.eventLoop().execute(channel::flush);
                    }
                    bytes.release();
                }));
    }
}
