package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TokenBucket;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Drives every peer's {@link DatagramLink} from one socket and one timer. Event loop only. */
public final class Datagrams implements UdpSocket.Reader, DatagramLink.Sink {
    /** Deadlines are rounded up to this, so that many peers share one wake-up. */
    static final long TIMER_GRID = 8 * NetClock.MILLI;

    /** The most datagrams that a peer is sent in a millisecond: a third of what Linux's default buffer limit holds. */
    private static final int BURST = 64;
    /** Charged to the rate limit for each message, on top of a full datagram for each datagram. */
    private static final int MESSAGE_COST = 64;

    private static final long MOST_SLACK = NetClock.SECOND;

    private static final class Route {
        final MessageBacklog outbox;
        final TokenBucket allowance;
        /** Its place in the send order. */
        int rank;

        @Nullable
        DatagramLink link;

        @Nullable
        InetSocketAddress address;

        boolean heard;
        long burstEnd;
        int burstLeft;

        Route(TransportContext context, int peer) {
            this.outbox =
                    new MessageBacklog(context.counters(), context.memory().account(peer));
            this.allowance = new TokenBucket(context.config().limits().bytesPerSecond());
        }
    }

    private final TransportContext context;
    private final UdpSocket socket;
    private final DatagramMac mac;
    private int[] order = {};
    /** By link number. */
    private @Nullable Route[] routes = {};
    /** By rank: who may have something to send. */
    private final BitSet pending = new BitSet();
    /** By rank: no later than a link next needs the timer. One flat array is scanned faster than a heap is kept. */
    private long[] due = {};

    private final byte[] outgoing = new byte[DatagramFormat.MAX_DATAGRAM];
    private @Nullable ScheduledFuture<?> timer;
    private long timerDue = NetClock.NEVER;
    /** Added to retransmission timeouts while our own timers run late, since acknowledgements then do too. */
    private long slack;

    private boolean delivered;

    public Datagrams(TransportContext context) {
        this.context = context;
        socket = new UdpSocket(context, this);
        mac = new DatagramMac(context.config().mac());
    }

    /** Serves these peers from now on, in this order. Those that are left out must have been unlinked. */
    public void setPeers(int[] links) {
        @Nullable Route[] kept = new Route[Arrays.stream(links).max().orElse(-1) + 1];
        for (int rank = 0; rank < links.length; rank++) {
            Route known = find(links[rank]);
            Route route = known == null ? new Route(context, links[rank]) : known;
            route.rank = rank;
            kept[links[rank]] = route;
        }
        for (int peer : order) {
            if (peer >= kept.length || kept[peer] == null) route(peer).outbox.clear();
        }
        routes = kept;
        order = links.clone();
        // The next flush visits every peer, and so finds each one's deadline again.
        due = new long[links.length];
        pending.clear();
        pending.set(0, links.length);
    }

    private @Nullable Route find(int peer) {
        return peer < routes.length ? routes[peer] : null;
    }

    private Route route(int peer) {
        return Objects.requireNonNull(routes[peer], "not a peer");
    }

    public void bind() throws IOException {
        socket.bind();
    }

    public void start() {
        socket.start();
    }

    /** Gives a peer a new link, which carries messages once it is confirmed. The peer knows us as {@code ownNumber}. */
    public void link(int peer, int ownNumber, InetSocketAddress address, byte[] sendKey, byte[] receiveKey) {
        unlink(peer);
        Route route = route(peer);
        route.link = new DatagramLink(
                new DatagramLink.Local(ownNumber, mac, context.counters()), peer, sendKey, receiveKey, route.outbox);
        route.address = address;
    }

    public void unlink(int peer) {
        DatagramLink link = route(peer).link;
        if (link == null) return;
        route(peer).link = null;
        link.retire();
        context.counters().setConnected(peer, false);
        if (link.isConfirmed()) context.listener().onDisconnected(peer);
    }

    /** Drops every message for a peer, and leaves ending its link to the caller. */
    public void evict(int peer) {
        Route route = route(peer);
        if (route.link != null) route.link.retire();
        route.outbox.clear();
    }

    /** Confirms a link on other evidence than a datagram. */
    public void confirm(int peer) {
        DatagramLink link = route(peer).link;
        if (link != null) link.confirm(this);
    }

    public void ping(int peer) {
        Route route = route(peer);
        if (route.link == null) return;
        route.link.ping();
        pending.set(route.rank);
    }

    /** Whether a datagram has come over a confirmed link since the last call. */
    public boolean takeHeard(int peer) {
        boolean heard = route(peer).heard;
        route(peer).heard = false;
        return heard;
    }

    public void send(int peer, byte[] message, boolean reliable) {
        Route route = find(peer);
        if (route == null) {
            context.counters().drop(TransportDrop.NOT_CONNECTED);
            return;
        }
        context.seam().onSend(peer, reliable ? TrafficClass.RELIABLE : TrafficClass.UNRELIABLE, message);
        route.outbox.add(message, reliable, route.link != null && route.link.isConfirmed());
        pending.set(route.rank);
    }

    public void flush() {
        long earliest = NetClock.NEVER;
        for (int rank = pending.nextSetBit(0); rank >= 0; rank = pending.nextSetBit(rank + 1)) {
            due[rank] = serve(order[rank]);
            earliest = Math.min(earliest, due[rank]);
        }
        pending.clear();
        socket.flush();
        wakeBy(earliest);
    }

    /** Sends what a peer may be sent now, and returns when to come back. */
    private long serve(int peer) {
        Route route = route(peer);
        DatagramLink link = route.link;
        InetSocketAddress address = route.address;
        if (link == null || address == null) return NetClock.NEVER;
        long now = NetClock.now();
        if (now >= route.burstEnd) {
            route.burstEnd = now + NetClock.MILLI;
            route.burstLeft = BURST;
        }

        for (; link.hasOutput(now); route.burstLeft--) {
            if (route.burstLeft == 0) return route.burstEnd;
            int length = link.seal(outgoing, now);
            if (!context.seam().divertsDatagram(peer, address, outgoing, length))
                socket.write(address, outgoing, length);
        }
        long next = link.due(slack);
        return next == NetClock.NEVER ? next : (next / TIMER_GRID + 1) * TIMER_GRID;
    }

    private void wakeBy(long deadline) {
        if (deadline >= timerDue) return;
        if (timer != null) timer.cancel(false);
        timerDue = deadline;
        timer = context.after(deadline - NetClock.now(), this::sweep);
    }

    private void sweep() {
        long now = NetClock.now();
        ranLate(now - timerDue);
        timer = null;
        timerDue = NetClock.NEVER;
        long earliest = NetClock.NEVER;
        for (int rank = 0; rank < due.length; rank++) {
            if (due[rank] > now) {
                earliest = Math.min(earliest, due[rank]);
                continue;
            }
            DatagramLink link = route(order[rank]).link;
            if (link != null) link.expire(now, slack);
            pending.set(rank);
        }
        flush();
        wakeBy(earliest);
    }

    /** Called once a tick, with how late the tick came. */
    public void tick(long lateness) {
        slack -= slack / 8;
        ranLate(lateness);
    }

    private void ranLate(long lateness) {
        slack = Math.max(slack, Math.min(2 * lateness, MOST_SLACK));
    }

    @Override
    public void read(byte[] datagram, int length) {
        TransportDrop fault = DatagramFormat.screen(datagram, length);
        if (fault == null) fault = open(DatagramFormat.sender(datagram), datagram, length);
        if (fault != null) context.counters().drop(fault);
    }

    private @Nullable TransportDrop open(int peer, byte[] datagram, int length) {
        Route route = find(peer);
        if (route == null || route.link == null) return TransportDrop.UNKNOWN_SENDER;
        DatagramLink link = route.link;
        long now = NetClock.now();
        // Refusing comes before the MAC, to be cheap. Charging comes after it, or a forger could spend the allowance.
        if (route.allowance.isEmpty(now)) return TransportDrop.RATE_LIMITED;
        int messages = link.open(datagram, length, now, this);
        if (messages >= 0) {
            route.allowance.charge(DatagramFormat.MAX_DATAGRAM + (long) messages * MESSAGE_COST, now);
            route.heard = link.isConfirmed();
            pending.set(route.rank);
        }
        return null;
    }

    @Override
    public void readComplete() {
        if (delivered) {
            delivered = false;
            context.listener().onBurstEnd();
        }
        flush();
    }

    @Override
    public void confirmed(int peer) {
        context.counters().setConnected(peer, true);
        pending.set(route(peer).rank);
        delivered = true;
        context.listener().onConnected(peer);
    }

    @Override
    public void deliver(int peer, byte[] message) {
        delivered = true;
        context.listener().onMessage(peer, message);
    }

    /** Asks the listener about a frame. It joins the current burst of reads, even if it is refused. */
    public boolean admitsFrame(int peer, int length, byte[] head) {
        // The peer sends frames only once it has seen datagrams pass both ways.
        confirm(peer);
        delivered = true;
        return context.listener().admitsFrame(peer, length, head);
    }

    public void deliverFrame(int peer, byte[] frame) {
        delivered = true;
        context.listener().onFrame(peer, frame);
    }
}
