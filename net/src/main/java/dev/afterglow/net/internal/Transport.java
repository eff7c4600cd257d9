package dev.afterglow.net.internal;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.GuardedListener;
import dev.afterglow.net.internal.common.GuestLimits;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.PeerTable;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportListener;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.net.internal.datagram.Datagrams;
import dev.afterglow.net.internal.stream.FrameReader;
import dev.afterglow.net.internal.stream.GuestLinks;
import dev.afterglow.net.internal.stream.PeerNames;
import dev.afterglow.net.internal.stream.Streams;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One node's links to all its peers: datagrams for small messages, and a stream for large ones.
 *
 * <p>{@link #bind} takes the port, {@link #start} begins to link, and {@link #close} ends it all. The listener runs on
 * {@link #eventLoop}. Any thread may send; on the loop that needs no hand-off. A sent array is not copied, and must not
 * change afterwards.
 *
 * <p>Sending a message only queues it, so that those which are ready together share a datagram. It leaves with the next
 * {@link #flush}, or earlier if the transport flushes for reasons of its own: queue nothing that may not be seen yet.
 */
public final class Transport implements AutoCloseable {
    /** The largest UDP payload. */
    public static final int MAX_DATAGRAM = DatagramFormat.MAX_DATAGRAM;
    /** The largest message that travels by datagram. */
    public static final int MAX_MESSAGE = DatagramFormat.MAX_MESSAGE;
    /** The largest frame on a stream. */
    public static final int MAX_FRAME = FrameReader.MAX_FRAME;

    private static final int CLOSE_WAIT_SECONDS = 30;

    private final SingleThreadIoEventLoop loop;
    private final TransportContext context;
    private final Datagrams datagrams;
    private final Streams streams;

    private final byte[] ownKey;
    private volatile PeerTable table;
    private volatile @Nullable GuestLinks guests;

    private final AtomicBoolean started = new AtomicBoolean();
    private final AtomicBoolean closed = new AtomicBoolean();

    private Transport(TransportConfig config, TransportListener listener) {
        loop = new SingleThreadIoEventLoop(
                null,
                new DefaultThreadFactory(
                        "afterglow-node-" + (config.self() == Links.NONE ? "outside" : config.self()), true),
                config.io().handlers());
        Counters counters = new Counters();
        PeerMemory memory = new PeerMemory(config.limits().memoryBytes(), counters, this::evict);
        context = new TransportContext(config, loop, new GuardedListener(listener), counters, memory);
        datagrams = new Datagrams(context);
        streams = new Streams(context, datagrams);
        ownKey = config.self() == Links.NONE
                ? Tls.publicKeyOf(config.identitySeed())
                : config.peers().get(config.self()).publicKey();
        table = PeerTable.of(config, ownKey);
    }

    /** Loads the TLS classes, which takes a cold JVM most of a second. Optional: call it early, on a spare thread. */
    public static void warmUp() {
        Tls.warmUp();
    }

    /**
     * Has the whole JVM ask the system for a host name each time, in place of keeping answers for 30 s and failures for
     * 10 s. It works only before the JVM's first look-up.
     */
    public static void disableNameCache() {
        PeerNames.disableJvmCache();
    }

    /**
     * Takes the UDP and TCP port. The listener hears nothing until {@link #start}.
     *
     * @throws PortInUseException if either is taken
     */
    public static Transport bind(TransportConfig config, TransportListener listener) throws IOException {
        if (config.self() == Links.NONE && config.membership() == Membership.FIXED) {
            throw new IllegalArgumentException("this node is not among the fixed members");
        }
        Transport transport = new Transport(config, listener);
        try {
            config.seam().attach(transport.context);
            PeerTable first = transport.table;
            transport.context.onLoop(() -> transport.streams.setPeers(first));
            transport.datagrams.bind();
            transport.streams.bind();
            return transport;
        } catch (IOException | RuntimeException e) {
            transport.close();
            throw e;
        }
    }

    /**
     * Begins to accept, dial and read.
     *
     * @throws IllegalArgumentException if the identity seed does not belong to this node's public key
     */
    public void start() {
        if (started.getAndSet(true)) throw new IllegalStateException("already started");
        TransportConfig config = context.config();
        Map<Integer, TransportSeam.LinkKeys> preset = new TreeMap<>();
        for (int peer = 0; peer < config.peers().size(); peer++) {
            TransportSeam.LinkKeys keys = config.seam().presetKeys(peer);
            if (keys != null) preset.put(peer, keys);
        }
        boolean allScripted =
                !preset.isEmpty() && preset.size() >= config.peers().size() - 1;
        Tls tls = allScripted ? null : newTls(config);
        GuestLinks guestLinks = guests;
        if (tls != null && guestLinks != null) guestLinks.start(tls);
        context.onLoop(() -> {
            preset.forEach(streams::linkDirectly);
            datagrams.start();
            if (tls != null) streams.start(tls, guestLinks);
            tick(tls, NetClock.now());
        });
    }

    /**
     * Lets guests in, and lets this node follow sources. Call it once, before {@link #start}. {@link #sendFrame} then
     * serves their links too, but the transport's own listener never hears of them.
     *
     * @throws IllegalStateException if the members are fixed
     */
    public GuestLinks openToGuests(GuestLimits limits, TransportListener guestListener) {
        if (context.config().membership() == Membership.FIXED)
            throw new IllegalStateException("fixed members have no guests");
        if (started.get() || guests != null) throw new IllegalStateException("too late to open to guests");
        GuestLinks opened = new GuestLinks(context, ownKey, limits, guestListener);
        guests = opened;
        return opened;
    }

    private Tls newTls(TransportConfig config) {
        return config.membership() == Membership.FIXED
                ? Tls.pinned(config.self(), config.identitySeed(), config.peers())
                : Tls.byIdentity(config.identitySeed(), ownKey);
    }

    /**
     * Replaces the members. Those that stay keep their numbers and their links, and a new address holds from the next
     * connection on. Unless this node is among them, it links with none. From any thread; the listener hears of the
     * links that end in a later turn of the loop.
     *
     * @param members in the order in which a flush serves them
     * @return each one's link number
     * @throws IllegalStateException if the members are fixed
     */
    public synchronized int[] setPeers(List<Peer> members) {
        if (context.config().membership() == Membership.FIXED) throw new IllegalStateException("the members are fixed");
        PeerTable changed = table.with(members);
        table = changed;
        context.later(() -> {
            streams.setPeers(changed);
            datagrams.flush();
        });
        return members.stream()
                .mapToInt(member -> changed.linkOf(member.publicKey()))
                .toArray();
    }

    /** The link number of a member, this node included, or else {@link Links#NONE}. From any thread. */
    public int linkOf(byte[] publicKey) {
        return table.linkOf(publicKey);
    }

    /** The members as they are now. From any thread. */
    public PeerTable members() {
        return table;
    }

    /** The links that are up, of all the kinds that {@link Links} tells apart. From any thread. */
    public List<Integer> connectedLinks() {
        return context.counters().connectedLinks();
    }

    private void tick(@Nullable Tls tls, long due) {
        long now = NetClock.now();
        Futures.ignore(context.after(NetClock.TICK, () -> tick(tls, now + NetClock.TICK)));
        context.memory().tick();
        datagrams.tick(now - due);
        if (tls != null) streams.tick(tls, now - due < NetClock.TICK);
        datagrams.readComplete();
    }

    private void evict(int peer) {
        datagrams.evict(peer);
        streams.evict(peer);
    }

    /** The node's one I/O thread. Whatever blocks it holds up the node's datagrams. */
    public EventLoop eventLoop() {
        return loop;
    }

    public TransportConfig config() {
        return context.config();
    }

    public Counters counters() {
        return context.counters();
    }

    /**
     * Queues a message that is sent until it is acknowledged, in no particular order. The latest 256 wait for a peer that
     * is not connected; one that was on its way when a connection ended may arrive twice.
     */
    public void sendReliable(int peer, byte[] message) {
        send(peer, message, true);
    }

    /** Queues a message that is sent once, if the peer is connected. */
    public void sendUnreliable(int peer, byte[] message) {
        send(peer, message, false);
    }

    /** Sends the queued messages, serving peers in the configured order. */
    public void flush() {
        context.onLoop(datagrams::flush);
    }

    /**
     * Sends a frame on the stream of any link; it needs no flush. Frames arrive in order, unless the connection ends first.
     *
     * @return false, with nothing sent, if the peer is not connected, its queue is full or the frame is too long
     */
    public boolean sendFrame(int peer, byte[] frame) {
        checkPeer(peer);
        if (frame.length == 0) throw new IllegalArgumentException("a frame has at least one byte");
        GuestLinks others = guests;
        return (others == null || Links.isPeer(peer)) ? streams.send(peer, frame) : others.send(peer, frame);
    }

    /** The bytes of frames that wait to be sent to a peer. From any thread. */
    public long queuedFrameBytes(int peer) {
        GuestLinks others = guests;
        return (others == null || Links.isPeer(peer)) ? streams.queuedBytes(peer) : others.queuedBytes(peer);
    }

    private void send(int peer, byte[] message, boolean reliable) {
        checkPeer(peer);
        DatagramFormat.checkMessage(message);
        if (loop.inEventLoop()) {
            datagrams.send(peer, message, reliable);
        } else {
            queueOnLoop(() -> datagrams.send(peer, message, reliable));
        }
    }

    /** Leaves waking the loop to the flush that follows. */
    private void queueOnLoop(Runnable task) {
        try {
            loop.lazyExecute(() -> context.listener().guard(task));
        } catch (RejectedExecutionException e) {
            context.counters().drop(TransportDrop.NOT_CONNECTED);
        }
    }

    /** Where members change, a sender may not have heard yet that one has left, and its message is merely dropped. */
    private void checkPeer(int peer) {
        TransportConfig config = context.config();
        boolean fixed = config.membership() == Membership.FIXED;
        if (peer < 0 || (fixed && (peer >= config.peers().size() || peer == config.self()))) {
            throw new IllegalArgumentException(peer + " is not a peer of node " + config.self());
        }
    }

    /**
     * Closes the sockets and stops the event loop; what is still queued is lost. Once this returns, the listener is not
     * called again. Called from another thread, it also waits until the loop has ended and the port is free.
     */
    @Override
    public void close() {
        GuestLinks others = guests;
        if (!closed.getAndSet(true)) {
            if (others != null) others.close();
            context.listener().mute();
            loop.execute(streams::close);
            Futures.ignore(loop.shutdownGracefully(0, CLOSE_WAIT_SECONDS, TimeUnit.SECONDS));
            context.seam().detach();
        }
        if (loop.inEventLoop()) return;
        loop.terminationFuture().awaitUninterruptibly(CLOSE_WAIT_SECONDS, TimeUnit.SECONDS);
        if (others != null) others.awaitClosed();
    }
}
