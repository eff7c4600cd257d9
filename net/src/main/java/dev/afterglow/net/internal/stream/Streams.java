package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TokenBucket;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportContext;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.net.internal.datagram.Datagrams;
import dev.afterglow.net.internal.tls.Tls;
import io.netty.channel.ChannelException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one {@link PeerStream} to every peer. Event loop only, except where noted. */
public final class Streams implements PeerStream.Owner {
    private static final Logger LOG = LoggerFactory.getLogger(Streams.class);

    private static final int MOST_DIALS = 256;
    private static final int LONGEST_REDIAL_TICKS = 5;
    /** A failed handshake costs both ends far more than a refused connection. */
    private static final int LONGEST_REHANDSHAKE_TICKS = 15;

    private static final int NAME_CHECK_TICKS = 50;
    /** A connection that lasted this long resets the back-off. */
    private static final int STEADY_TICKS = 10;
    /** Taken from a peer's allowance for each connection, as each makes the node send its state again. */
    private static final long CONNECTION_COST = NetClock.SECOND / 10;

    private final class Partner implements Handshake.Outcome {
        final int peer;
        /** For its stream. It outlasts the peer's connections. */
        final TokenBucket allowance = new TokenBucket(context.config().limits().bytesPerSecond());
        /** Its keys were preset, so it has no stream. */
        boolean direct;

        boolean dialling;
        boolean checkingName;

        @Nullable
        Handshake handshake;

        @Nullable
        InetSocketAddress dialled;

        int backOff;
        int ticksToDial;
        long evictions;

        @Nullable
        String lastComplaint;

        Partner(int peer) {
            this.peer = peer;
        }

        void dial(Tls tls) {
            if (!context.seam().mayDial(peer)) {
                retry(LONGEST_REDIAL_TICKS);
                return;
            }
            dialling = true;
            dials++;
            names.resolve(peer, address -> {
                if (address == null) {
                    endDial();
                    retry(LONGEST_REHANDSHAKE_TICKS);
                    return;
                }
                try {
                    dialled = address;
                    handshake =
                            new Handshake(context, tls, context.config().io().newStreamChannel(), this);
                    handshake.dial(address);
                } catch (ChannelException e) {
                    giveUp("no socket can be opened: " + e.getMessage());
                }
            });
        }

        /** For a peer that dials us. Its connection would be refused if its name were unknown, so that is worth saying. */
        void checkName() {
            checkingName = true;
            names.resolve(peer, address -> {
                checkingName = false;
                ticksToDial = NAME_CHECK_TICKS;
            });
        }

        @Override
        public void succeeded(Handshake finished, Handshake.Result result) {
            if (result.peer() == peer) {
                endDial();
                adopt(result, Objects.requireNonNull(dialled));
            } else {
                Handshake.closeAtOnce(result.channel());
                failed(finished, new SSLException("peer " + result.peer() + " answers at its address"));
            }
        }

        @Override
        public void failed(Handshake finished, @Nullable Throwable cause) {
            endDial();
            retry(cause == null ? LONGEST_REDIAL_TICKS : LONGEST_REHANDSHAKE_TICKS);
            if (cause == null) return;
            context.counters().drop(TransportDrop.HANDSHAKE_FAILED);
            // One failure is normal when a peer stops at the wrong moment.
            if (backOff == LONGEST_REHANDSHAKE_TICKS) complain("the TLS handshake fails: " + cause.getMessage());
        }

        private void giveUp(String why) {
            endDial();
            retry(LONGEST_REHANDSHAKE_TICKS);
            complain(why);
        }

        private void endDial() {
            dialling = false;
            handshake = null;
            dials--;
        }

        void retry(int longestTicks) {
            backOff = Math.min(longestTicks, Math.max(1, 2 * backOff));
            ticksToDial = backOff;
        }

        /** A peer can make this happen at will, so only the first, second, fourth and so on are logged. */
        void noteEviction() {
            if (Long.bitCount(++evictions) == 1) {
                LOG.warn(
                        "Closing the link to peer {}: the memory for peers ran out, and it had held the most ({} so far)",
                        peer,
                        evictions);
            }
        }

        void complain(String why) {
            if (why.equals(lastComplaint)) return;
            lastComplaint = why;
            Peer member = context.config().peers().get(peer);
            LOG.warn("No link to peer {} at {}:{}: {}", peer, member.host(), member.port(), why);
        }
    }

    private final TransportContext context;
    private final Datagrams datagrams;
    private final Acceptor acceptor;
    private final PeerNames names;
    private final Partner[] partners;
    private final AtomicReferenceArray<@Nullable PeerStream> connections;
    private int dials;
    /** Where the search for peers to dial goes on, so that dead ones cannot use up every turn. */
    private int nextToDial;

    public Streams(TransportContext context, Datagrams datagrams) {
        this.context = context;
        this.datagrams = datagrams;
        acceptor = new Acceptor(context, this::accepted);
        names = new PeerNames(context);
        partners = new Partner[context.members()];
        Arrays.setAll(partners, Partner::new);
        connections = new AtomicReferenceArray<>(partners.length);
    }

    /** The higher number dials, so a pair never races to make two connections. */
    static boolean dials(int from, int to) {
        return from > to;
    }

    public void bind() throws IOException {
        acceptor.bind();
    }

    public void start(Tls tls) {
        acceptor.start(tls);
    }

    /** Links a peer with preset keys, and keeps it from having a stream. Before the first tick. */
    public void linkDirectly(int peer, TransportSeam.LinkKeys keys) {
        partners[peer].direct = true;
        names.resolve(peer, address -> {
            if (address == null) return;
            datagrams.link(peer, address, keys.send(), keys.receive());
            datagrams.confirm(peer);
        });
    }

    /** From any thread. */
    public boolean send(int peer, byte[] frame) {
        if (frame.length > FrameReader.MAX_FRAME) {
            refuseTooLong(peer, frame);
            return false;
        }
        PeerStream connection = connections.get(peer);
        if (connection == null || !context.counters().isConnected(peer)) {
            context.counters().drop(TransportDrop.NOT_CONNECTED);
            return false;
        }
        int handedOver = context.loop().inEventLoop() ? 0 : frame.length;
        boolean hasRoom = handedOver == 0 || context.memory().beginHandOver(handedOver);
        if (!hasRoom || !connection.writer().reserve(frame)) {
            if (hasRoom) context.memory().endHandOver(handedOver);
            context.counters().drop(TransportDrop.QUEUE_FULL);
            return false;
        }
        context.onLoop(() -> {
            context.memory().endHandOver(handedOver);
            context.seam().onSend(peer, TrafficClass.STREAM, frame);
            // Another thread may have picked up a connection that has yet to greet.
            if (connection.isGreeted()) connection.writer().send(peer, frame);
        });
        return true;
    }

    /** The peer will ask again and again, so only the first, second, fourth and so on are logged. */
    private void refuseTooLong(int peer, byte[] frame) {
        context.counters().drop(TransportDrop.FRAME_TOO_LONG);
        long count = context.counters().drops(TransportDrop.FRAME_TOO_LONG);
        if (Long.bitCount(count) == 1) {
            LOG.warn(
                    "Cannot send peer {} a frame of kind {}: it has {} bytes, and a stream carries {} at most ({} such frames so far)",
                    peer,
                    frame[0] & 0xff,
                    frame.length,
                    FrameReader.MAX_FRAME,
                    count);
        }
    }

    /** From any thread. */
    public long queuedBytes(int peer) {
        PeerStream connection = connections.get(peer);
        return connection == null ? 0 : connection.writer().queuedBytes();
    }

    /** Frees what a peer's connection holds now, and ends it soon. */
    public void evict(int peer) {
        PeerStream connection = connections.get(peer);
        if (connection != null && connection.evict()) partners[peer].noteEviction();
    }

    public void tick(Tls tls, boolean punctual) {
        int silenceLimit = NetClock.ticks(context.config().limits().silence());
        for (Partner partner : partners) {
            PeerStream connection = connections.get(partner.peer);
            if (connection != null) connection.tick(punctual, silenceLimit);
            if (partner.ticksToDial > 0) partner.ticksToDial--;
        }
        for (int i = 0; i < partners.length && dials < MOST_DIALS && Handshake.hasRoomToDial(); i++) {
            Partner partner = partners[nextToDial];
            nextToDial = (nextToDial + 1) % partners.length;
            boolean idle = !partner.direct && !partner.dialling && connections.get(partner.peer) == null;
            if (!idle || partner.ticksToDial > 0) continue;
            if (dials(context.config().self(), partner.peer)) {
                partner.dial(tls);
            } else if (partner.peer != context.config().self() && !partner.checkingName) {
                partner.checkName();
            }
        }
    }

    private void accepted(Handshake.Result result) {
        Partner partner = partners[result.peer()];
        long now = NetClock.now();
        if (partner.direct || !dials(partner.peer, context.config().self())) {
            refuse(result, TransportDrop.HANDSHAKE_FAILED);
        } else if (partner.allowance.isEmpty(now)) {
            refuse(result, TransportDrop.RATE_LIMITED);
        } else {
            partner.allowance.chargeTime(CONNECTION_COST, now);
            // Datagrams go to the address on record, wherever the connection came from.
            names.resolve(partner.peer, address -> {
                if (address == null) {
                    refuse(result, TransportDrop.HANDSHAKE_FAILED);
                } else {
                    adopt(result, address);
                }
            });
        }
    }

    private void refuse(Handshake.Result result, TransportDrop reason) {
        context.counters().drop(reason);
        Handshake.closeAtOnce(result.channel());
    }

    /** A new connection replaces the old: the peer may have restarted without our noticing. */
    private void adopt(Handshake.Result result, InetSocketAddress address) {
        PeerStream old = connections.get(result.peer());
        if (old != null) old.end(null);
        PeerStream connection =
                new PeerStream(context, datagrams, this, result, address, partners[result.peer()].allowance);
        connections.set(result.peer(), connection);
        connection.start(result);
    }

    @Override
    public void ended(PeerStream connection, @Nullable TransportDrop reason) {
        Partner partner = partners[connection.peer()];
        boolean wasUp = context.counters().isConnected(partner.peer);
        if (wasUp) partner.lastComplaint = null;
        if (wasUp && connection.ageTicks() >= STEADY_TICKS) partner.backOff = 0;
        partner.retry(
                reason == null || reason == TransportDrop.SILENT ? LONGEST_REDIAL_TICKS : LONGEST_REHANDSHAKE_TICKS);
        if (reason != null) context.counters().drop(reason);
        if (reason == TransportDrop.VERSION)
            partner.complain("it speaks another wire version than " + DatagramFormat.VERSION);
        if (reason == TransportDrop.WRONG_NETWORK) partner.complain("it runs another network");
        if (reason == TransportDrop.SILENT && !wasUp && connection.isGreeted())
            partner.complain("TCP gets through, but UDP does not");
        connections.set(partner.peer, null);
        datagrams.unlink(partner.peer);
    }

    public void close() {
        acceptor.close();
        for (Partner partner : partners) {
            if (partner.handshake != null) partner.handshake.abort();
            PeerStream connection = connections.get(partner.peer);
            if (connection != null) connection.end(null);
        }
    }
}
