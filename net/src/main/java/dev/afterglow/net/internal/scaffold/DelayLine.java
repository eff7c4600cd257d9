package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.Futures;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.tls.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The seam that applies a {@link LinkShim} to what one node sends. It has a thread and a socket of its own, because a
 * real network keeps carrying a datagram while its sender is busy.
 */
public final class DelayLine implements TransportSeam {
    /**
     * How late the line released what it had delayed. Lateness of more than a few milliseconds means that the machine
     * is too busy for measured latencies to be the network's.
     */
    public record Lateness(long count, long totalNanos, long maxNanos, long overOneMilli, long overTenMillis) {
        public static final Lateness NONE = new Lateness(0, 0, 0, 0, 0);

        Lateness with(long nanos) {
            return new Lateness(
                    count + 1,
                    totalNanos + nanos,
                    Math.max(maxNanos, nanos),
                    overOneMilli + (nanos > NetClock.MILLI ? 1 : 0),
                    overTenMillis + (nanos > 10 * NetClock.MILLI ? 1 : 0));
        }
    }

    private record Parcel(long due, long order, Runnable release) implements Delayed {
        @Override
        public long getDelay(TimeUnit unit) {
            return unit.convert(due - NetClock.now(), TimeUnit.NANOSECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            Parcel that = (Parcel) other;
            return due != that.due ? Long.compare(due, that.due) : Long.compare(order, that.order);
        }
    }

    /** What the line has once its transport exists. {@code self} is the shim's number for this node, if it has one. */
    private record Opened(
            TransportContext context, SplittableRandom random, DatagramChannel socket, Thread thread, int self) {}

    /** How often frames that wait at a cut look whether it has ended. */
    private static final long CUT_POLL_NANOS = 20 * NetClock.MILLI;

    private final LinkShim shim;

    /** By peer: the frames that wait at a cut, which the stream's own queue limit bounds. Event loop only. */
    private final Map<Integer, Queue<Runnable>> held = new HashMap<>();

    /** By link: the shim's number for each peer that it knows. Event loop only. */
    private final Map<Integer, Integer> nodes = new HashMap<>();
    /** By link: when the last frame that was delayed is due. Event loop only. */
    private final Map<Integer, Long> lastFrameDue = new HashMap<>();

    private final DelayQueue<Parcel> parcels = new DelayQueue<>();
    private volatile @Nullable Opened opened;
    private volatile Lateness lateness = Lateness.NONE;
    private long order;

    public DelayLine(LinkShim shim) {
        this.shim = shim;
    }

    /** A line for this shim, or no seam at all if there is none. */
    public static TransportSeam of(@Nullable LinkShim shim) {
        return shim == null ? TransportSeam.NONE : new DelayLine(shim);
    }

    /** The lateness so far of a seam that may be a line. From any thread. */
    public static Lateness latenessOf(TransportSeam seam) {
        return seam instanceof DelayLine line ? line.lateness : Lateness.NONE;
    }

    @Override
    public void attach(TransportContext context) throws IOException {
        TransportConfig config = context.config();
        int self = nodeOf(
                config.self() == Links.NONE
                        ? Tls.publicKeyOf(config.identitySeed())
                        : config.peers().get(config.self()).publicKey(),
                config);
        Thread thread = new Thread(this::run, "afterglow-shim-" + self);
        opened = new Opened(
                context,
                new SplittableRandom(new SplittableRandom(shim.seed()).nextLong() + self),
                DatagramChannel.open()
                        .bind(new InetSocketAddress(context.config().bind().getAddress(), 0)),
                thread,
                self);
        thread.setDaemon(true);
        thread.start();
    }

    private int nodeOf(byte[] publicKey, TransportConfig config) {
        int known = shim.nodeOf(publicKey);
        if (known != Links.NONE) return known;
        return IntStream.range(0, config.peers().size())
                .filter(first -> Arrays.equals(config.peers().get(first).publicKey(), publicKey))
                .findFirst()
                .orElse(Links.NONE);
    }

    @Override
    public void onPeer(int link, Peer peer) {
        Opened line = Objects.requireNonNull(opened);
        int node = nodeOf(peer.publicKey(), line.context.config());
        if (node != Links.NONE && line.self != Links.NONE) nodes.put(link, node);
    }

    @Override
    public void onPeerGone(int link) {
        nodes.remove(link);
        lastFrameDue.remove(link);
    }

    @Override
    public boolean reaches(byte[] publicKey) {
        Opened line = Objects.requireNonNull(opened);
        int node = nodeOf(publicKey, line.context.config());
        return node == Links.NONE
                || line.self == Links.NONE
                || !(shim.isCut(line.self, node) || shim.loss(line.self, node) >= 1);
    }

    private boolean isCut(Opened line, int peer) {
        Integer node = nodes.get(peer);
        return node != null && shim.isCut(line.self, node);
    }

    private long delayNanos(Opened line, int peer) {
        Integer node = nodes.get(peer);
        return node == null ? 0 : shim.delayNanos(line.self, node);
    }

    @Override
    public boolean divertsDatagram(int peer, InetSocketAddress address, byte[] datagram, int length) {
        Opened line = Objects.requireNonNull(opened);
        Integer node = nodes.get(peer);
        double loss = node == null ? 0 : shim.loss(line.self, node);
        if (isCut(line, peer) || (loss > 0 && line.random.nextDouble() < loss)) {
            line.context.counters().drop(TransportDrop.SHIM_LOSS);
            return true;
        }
        long delay = delayNanos(line, peer);
        if (delay <= 0) return false;
        ByteBuffer copy = ByteBuffer.wrap(Arrays.copyOf(datagram, length));
        at(NetClock.now() + delay, () -> send(line, copy, address));
        return true;
    }

    @Override
    public void passFrame(int peer, Runnable write) {
        Opened line = Objects.requireNonNull(opened);
        Queue<Runnable> waiting = held.get(peer);
        if (waiting != null) {
            waiting.add(write);
        } else if (isCut(line, peer)) {
            held.put(peer, new ArrayDeque<>(List.of(write)));
            releaseOnceWhole(line, peer);
        } else {
            delayFrame(line, peer, write);
        }
    }

    @Override
    public boolean mayDial(int peer) {
        return !isCut(Objects.requireNonNull(opened), peer);
    }

    private void releaseOnceWhole(Opened line, int peer) {
        if (!line.socket.isOpen()) return;
        if (isCut(line, peer)) {
            Futures.ignore(line.context.after(CUT_POLL_NANOS, () -> releaseOnceWhole(line, peer)));
            return;
        }
        // A write may pass on further frames, which must queue behind these.
        Queue<Runnable> waiting = Objects.requireNonNull(held.get(peer));
        for (Runnable write = waiting.poll(); write != null; write = waiting.poll()) delayFrame(line, peer, write);
        held.remove(peer);
    }

    private void delayFrame(Opened line, int peer, Runnable write) {
        long delay = delayNanos(line, peer);
        if (delay <= 0 && !lastFrameDue.containsKey(peer)) {
            write.run();
            return;
        }
        // A delay that shrinks must not reorder the stream.
        at(lastFrameDue.merge(peer, NetClock.now() + delay, Math::max), () -> line.context.onLoop(write));
    }

    /** Runs an action on the line's thread. Actions due at the same time keep their order. */
    private void at(long due, Runnable release) {
        parcels.add(new Parcel(due, order++, release));
    }

    private static void send(Opened line, ByteBuffer datagram, InetSocketAddress address) {
        try {
            line.socket.send(datagram, address);
        } catch (IOException | IllegalArgumentException e) {
            if (line.socket.isOpen()) line.context.counters().drop(TransportDrop.SEND_FAILED);
        }
    }

    private void run() {
        Lateness sum = Lateness.NONE;
        try {
            while (true) {
                Parcel parcel = parcels.take();
                sum = sum.with(NetClock.now() - parcel.due());
                lateness = sum;
                parcel.release().run();
            }
        } catch (InterruptedException | RejectedExecutionException closed) {
            parcels.clear();
        }
    }

    @Override
    public void detach() {
        Opened line = opened;
        if (line == null) return;
        line.thread.interrupt();
        try {
            line.socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
