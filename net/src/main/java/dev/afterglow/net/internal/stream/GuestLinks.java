package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.GuardedListener;
import dev.afterglow.net.internal.common.GuestLimits;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportListener;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.channel.Channel;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's links to its guests, who follow it, and to its sources, which it follows. They carry frames only.
 *
 * <p>They have a thread, memory and counters of their own, so that nothing on them takes from the peers. The listener
 * runs on that thread. Any thread may call the methods.
 */
public final class GuestLinks {
    private static final long SOURCES_MEMORY_BYTES = 48 << 20;
    private static final long SOURCES_BYTES_PER_SECOND = 128 << 20;
    private static final long QUEUE_BYTES = 4 << 20;
    /** However much the peers are sent, the guests keep a quarter of their rate. */
    private static final double MOST_YIELDED = 0.75;

    private static final int CLOSE_WAIT_SECONDS = 30;

    /** Makes a greeted stream known to senders and to the listener, until it ends. */
    private final class Register implements GuestStream.Owner {
        @Override
        public void greeted(GuestStream stream) {
            up.put(stream.link, stream);
            peers.counters().setConnected(stream.link, true);
            listener.onConnected(stream.link);
        }

        @Override
        public void ended(GuestStream stream, @Nullable TransportDrop reason) {
            if (up.remove(stream.link) == null) return;
            peers.counters().setConnected(stream.link, false);
            listener.onDisconnected(stream.link);
        }
    }

    private final TransportContext peers;
    private final byte[] ownKey;
    private final GuestLimits limits;
    private final GuardedListener listener;
    private final SingleThreadIoEventLoop loop;
    private final SharedRate sending;
    private final GuestStream.Side guestSide;
    private final GuestStream.Side sourceSide;
    private final Register register = new Register();
    private final Seats seats;
    private final Map<InetSocketAddress, Source> sources = new HashMap<>();
    private final Map<Integer, GuestStream> up = new ConcurrentHashMap<>();

    private volatile @Nullable Tls tls;
    private boolean ticking;
    private long dialled;
    private long sentToPeers;

    public GuestLinks(TransportContext peers, byte[] ownKey, GuestLimits limits, TransportListener listener) {
        this.ownKey = ownKey;
        this.peers = peers;
        this.limits = limits;
        this.listener = new GuardedListener(listener);
        loop = new SingleThreadIoEventLoop(
                null,
                new DefaultThreadFactory("afterglow-guests", true),
                peers.config().io().handlers());
        sending = new SharedRate(limits.sendBytesPerSecond());
        guestSide = side(limits.memoryBytes(), limits.receiveBytesPerSecond(), sending);
        sourceSide = side(SOURCES_MEMORY_BYTES, SOURCES_BYTES_PER_SECOND, null);
        seats = new Seats(guestSide, register, limits.seats());
    }

    private GuestStream.Side side(long memoryBytes, long receiveBytesPerSecond, @Nullable SharedRate rate) {
        PeerLimits own = new PeerLimits(
                memoryBytes,
                receiveBytesPerSecond,
                QUEUE_BYTES,
                peers.config().limits().handshakeTimeout(),
                limits.patience());
        Counters counters = new Counters();
        TransportContext context = new TransportContext(
                peers.config().withSeam(TransportSeam.NONE).withLimits(own),
                loop,
                listener,
                counters,
                new PeerMemory(memoryBytes, counters, this::evict));
        return new GuestStream.Side(
                context, peers.seam(), new SharedRate(receiveBytesPerSecond), rate, NetClock.ticks(limits.patience()));
    }

    /** Keeps a link to each of these addresses, and to no other. Host names are resolved at each connection. */
    public void follow(Collection<InetSocketAddress> addresses) {
        Set<InetSocketAddress> wanted = Set.copyOf(addresses);
        sourceSide.context().later(() -> {
            for (Source source : List.copyOf(sources.values())) {
                if (wanted.contains(source.address)) continue;
                sources.remove(source.address);
                source.leave();
            }
            for (InetSocketAddress address : wanted) {
                sources.computeIfAbsent(
                        address,
                        absent -> new Source(address, sourceSide, register, () -> Links.source(dialled++), ownKey));
            }
            beginTicks();
        });
    }

    /** Ends a link whose other end has misbehaved, and logs why if that is a source, which is then left for 30 s. */
    public void dismiss(int link, String why) {
        sourceSide.context().later(() -> {
            GuestStream stream = up.get(link);
            if (stream == null) return;
            sources.values().stream()
                    .filter(source -> stream.equals(source.stream()))
                    .forEach(source -> source.shun(why));
            stream.end(null);
        });
    }

    /** The traffic, drops and memory of the links to guests. */
    public Counters guestCounters() {
        return guestSide.context().counters();
    }

    /** The traffic, drops and memory of the links to sources. */
    public Counters sourceCounters() {
        return sourceSide.context().counters();
    }

    public void start(Tls ready) {
        tls = ready;
    }

    /** Takes over a guest's connection from the node's loop, on which this is called. */
    void admit(Handshake.Result result) {
        Channel channel = result.channel();
        Futures.ignore(channel.deregister().addListener(left -> {
            try {
                loop.execute(() -> {
                    if (!loop.register(channel).isSuccess()) return;
                    if (listener.isMuted()) Handshake.closeAtOnce(channel);
                    listener.guard(() -> {
                        seats.admit(result);
                        beginTicks();
                    });
                });
            } catch (RejectedExecutionException closed) {
                Handshake.closeAtOnce(channel);
            }
        }));
    }

    public boolean send(int link, byte[] frame) {
        GuestStream stream = up.get(link);
        return stream != null && stream.send(frame);
    }

    public long queuedBytes(int link) {
        GuestStream stream = up.get(link);
        return stream == null ? 0 : stream.queuedBytes();
    }

    /** Most nodes never have a guest or a source, and then this thread never starts. */
    private void beginTicks() {
        if (ticking) return;
        ticking = true;
        sentToPeers = totalSentToPeers();
        tick();
    }

    private void tick() {
        Futures.ignore(guestSide.context().after(NetClock.TICK, this::tick));
        yieldToPeers();
        guestSide.context().memory().tick();
        sourceSide.context().memory().tick();
        seats.streams().forEach(GuestStream::tick);
        Tls ready = tls;
        if (ready != null) sources.values().forEach(source -> source.tick(ready));
    }

    private void yieldToPeers() {
        long total = totalSentToPeers();
        double mostInATick = MOST_YIELDED * limits.sendBytesPerSecond() * NetClock.TICK / NetClock.SECOND;
        sending.charge(Math.min(total - sentToPeers, (long) mostInATick), NetClock.now());
        sentToPeers = total;
    }

    private long totalSentToPeers() {
        return Arrays.stream(TrafficClass.values())
                .mapToLong(peers.counters()::bytesSent)
                .sum();
    }

    private void evict(int link) {
        Stream.concat(
                        seats.streams().stream(),
                        sources.values().stream().map(Source::stream).filter(Objects::nonNull))
                .filter(stream -> stream.link == link)
                .forEach(GuestStream::evict);
    }

    public void close() {
        listener.mute();
        loop.execute(() -> {
            seats.streams().forEach(stream -> stream.end(null));
            sources.values().forEach(Source::leave);
        });
        Futures.ignore(loop.shutdownGracefully(0, CLOSE_WAIT_SECONDS, TimeUnit.SECONDS));
    }

    public void awaitClosed() {
        if (!loop.inEventLoop()) loop.terminationFuture().awaitUninterruptibly(CLOSE_WAIT_SECONDS, TimeUnit.SECONDS);
    }
}
