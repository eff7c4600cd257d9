package dev.afterglow.net.internal.stream;

import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerTable;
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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one {@link PeerStream} to every peer. Event loop only, except where noted. */
public final class Streams {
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

    private final class Partner implements Handshake.Outcome, PeerStream.Owner {
        final int peer;
        final boolean dialsIt;
        /** Its address may change, and then holds from the next connection on. */
        Peer member;
        /** It is a peer no more, so whatever is still under way for it must come to nothing. */
        boolean gone;

        volatile @Nullable PeerStream connection;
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

        Partner(int peer, Peer member, boolean dialsIt) {
            this.peer = peer;
            this.member = member;
            this.dialsIt = dialsIt;
        }

        @Override
        public int peer() {
            return peer;
        }

        @Override
        public boolean dials() {
            return dialsIt;
        }

        @Override
        public TokenBucket allowance() {
            return allowance;
        }

        void dial(Tls tls) {
            if (!context.seam().mayDial(peer)) {
                retry(LONGEST_REDIAL_TICKS);
                return;
            }
            dialling = true;
            dials++;
            names.resolve(peer, member, address -> {
                if (address == null || gone) {
                    endDial();
                    retry(LONGEST_REHANDSHAKE_TICKS);
                    return;
                }
                try {
                    dialled = address;
                    handshake =
                            new Handshake(context, tls, context.config().io().newStreamChannel(), this);
                    handshake.dial(address, Tls.Role.PEER);
                } catch (ChannelException e) {
                    giveUp("no socket can be opened: " + e.getMessage());
                }
            });
        }

        /** For a peer that dials us. Its connection would be refused if its name were unknown, so that is worth saying. */
        void checkName() {
            checkingName = true;
            names.resolve(peer, member, address -> {
                checkingName = false;
                ticksToDial = NAME_CHECK_TICKS;
            });
        }

        @Override
        public void succeeded(Handshake finished, Handshake.Result result) {
            if (Arrays.equals(result.publicKey(), member.publicKey())) {
                endDial();
                adopt(result, Objects.requireNonNull(dialled));
            } else {
                Handshake.closeAtOnce(result.channel());
                failed(finished, new SSLException("another identity answers at its address"));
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

        /** A new connection replaces the old: the peer may have restarted without our noticing. */
        void adopt(Handshake.Result result, InetSocketAddress address) {
            if (gone) {
                refuse(result, TransportDrop.NOT_A_PEER);
                return;
            }
            hangUp();
            PeerStream fresh = new PeerStream(context, datagrams, this, result, address);
            connection = fresh;
            fresh.start(result);
        }

        @Override
        public void ended(PeerStream old, @Nullable TransportDrop reason) {
            boolean wasUp = context.counters().isConnected(peer);
            if (wasUp) lastComplaint = null;
            if (wasUp && old.ageTicks() >= STEADY_TICKS) backOff = 0;
            // A peer that has yet to hear of us closes the connection in place of a hello.
            boolean soon = reason == TransportDrop.SILENT || (reason == null && old.isGreeted());
            retry(soon ? LONGEST_REDIAL_TICKS : LONGEST_REHANDSHAKE_TICKS);
            if (reason != null) context.counters().drop(reason);
            if (reason == TransportDrop.VERSION)
                complain("it speaks another wire version than " + DatagramFormat.VERSION);
            if (reason == TransportDrop.WRONG_NETWORK) complain("it runs another network");
            if (reason == TransportDrop.SILENT && !wasUp && old.isGreeted())
                complain("TCP gets through, but UDP does not");
            connection = null;
            datagrams.unlink(peer);
        }

        void hangUp() {
            PeerStream open = connection;
            if (open != null) open.end(null);
        }

        void leave() {
            gone = true;
            if (handshake != null) handshake.abort();
            hangUp();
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

            LOG.warn("No link to peer {} at {}:{}: {}", peer, member.host(), member.port(), why);
        }
    }

    private final TransportContext context;
    private final Datagrams datagrams;
    private final Acceptor acceptor;
    private final PeerNames names;
    private @Nullable GuestLinks guests;
    /** By link number. Any thread may read it. */
    private final Map<Integer, Partner> partners = new ConcurrentHashMap<>();

    private List<Partner> inTurn = List.of();
    private @Nullable PeerTable table;
    private int dials;
    /** Where the search for peers to dial goes on, so that dead ones cannot use up every turn. */
    private int nextToDial;

    public Streams(TransportContext context, Datagrams datagrams) {
        this.context = context;
        this.datagrams = datagrams;
        acceptor = new Acceptor(context, this::accepted);
        names = new PeerNames(context);
    }

    /** Links with these peers from now on. The links of those that stay are left alone. */
    public void setPeers(PeerTable wanted) {
        table = wanted;
        Map<Integer, Peer> peers = wanted.peers();
        List<Partner> leaving = inTurn.stream()
                .filter(partner -> !peers.containsKey(partner.peer))
                .toList();
        for (Partner partner : leaving) {
            partner.leave();
            datagrams.unlink(partner.peer);
            partners.remove(partner.peer);
        }
        datagrams.setPeers(peers.keySet().stream().mapToInt(link -> link).toArray());
        for (Partner partner : leaving) {
            context.memory().close(partner.peer);
            context.counters().forget(partner.peer);
            context.seam().onPeerGone(partner.peer);
            names.forget(partner.peer);
        }
        peers.forEach((link, member) -> {
            if (!partners.containsKey(link)) context.seam().onPeer(link, member);
            partners.computeIfAbsent(link, absent -> new Partner(link, member, wanted.dials(link, member))).member =
                    member;
        });
        inTurn = List.copyOf(partners.values());
        nextToDial = 0;
    }

    public void bind() throws IOException {
        acceptor.bind();
    }

    public void start(Tls tls, @Nullable GuestLinks guestLinks) {
        guests = guestLinks;
        acceptor.start(tls);
    }

    /** Links a peer with preset keys, and keeps it from having a stream. Before the first tick. */
    public void linkDirectly(int peer, TransportSeam.LinkKeys keys) {
        Partner partner = Objects.requireNonNull(partners.get(peer));
        partner.direct = true;
        names.resolve(peer, partner.member, address -> {
            if (address == null || partner.gone) return;
            datagrams.link(peer, context.config().self(), address, keys.send(), keys.receive());
            datagrams.confirm(peer);
        });
    }

    /** From any thread. */
    public boolean send(int peer, byte[] frame) {
        if (frame.length > FrameReader.MAX_FRAME) {
            refuseTooLong(peer, frame);
            return false;
        }
        PeerStream connection = connection(peer);
        if (connection == null || !context.counters().isConnected(peer)) {
            context.counters().drop(TransportDrop.NOT_CONNECTED);
            return false;
        }
        return connection.writer().offer(frame, () -> {
            context.seam().onSend(peer, TrafficClass.STREAM, frame);
            // Another thread may have picked up a connection that has yet to greet.
            if (connection.isGreeted()) connection.writer().send(peer, frame);
        });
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
        PeerStream connection = connection(peer);
        return connection == null ? 0 : connection.writer().queuedBytes();
    }

    private @Nullable PeerStream connection(int peer) {
        Partner partner = partners.get(peer);
        return partner == null ? null : partner.connection;
    }

    /** Frees what a peer's connection holds now, and ends it soon. */
    public void evict(int peer) {
        Partner partner = Objects.requireNonNull(partners.get(peer));
        PeerStream connection = partner.connection;
        if (connection != null && connection.evict()) partner.noteEviction();
    }

    public void tick(Tls tls, boolean punctual) {
        int silenceLimit = NetClock.ticks(context.config().limits().silence());
        for (Partner partner : inTurn) {
            PeerStream connection = partner.connection;
            if (connection != null) connection.tick(punctual, silenceLimit);
            if (partner.ticksToDial > 0) partner.ticksToDial--;
        }
        for (int i = 0; i < inTurn.size() && dials < MOST_DIALS && Handshake.hasRoomToDial(); i++) {
            Partner partner = inTurn.get(nextToDial);
            nextToDial = (nextToDial + 1) % inTurn.size();
            boolean idle = !partner.direct && !partner.dialling && partner.connection == null;
            if (!idle || partner.ticksToDial > 0) continue;
            if (partner.dialsIt) {
                partner.dial(tls);
            } else if (!partner.checkingName) {
                partner.checkName();
            }
        }
    }

    private void accepted(Handshake.Result result) {
        Partner partner = table == null ? null : partners.get(table.linkOf(result.publicKey()));
        long now = NetClock.now();
        if (result.isGuestLink()) {
            if (guests == null) {
                refuse(result, TransportDrop.NO_SEAT);
            } else {
                guests.admit(result);
            }
        } else if (partner == null) {
            refuse(result, TransportDrop.NOT_A_PEER);
        } else if (partner.direct || partner.dialsIt) {
            refuse(result, TransportDrop.HANDSHAKE_FAILED);
        } else if (partner.allowance.isEmpty(now)) {
            refuse(result, TransportDrop.RATE_LIMITED);
        } else {
            partner.allowance.chargeTime(CONNECTION_COST, now);
            // Datagrams go to the address on record, wherever the connection came from.
            names.resolve(partner.peer, partner.member, address -> {
                if (address == null) {
                    refuse(result, TransportDrop.HANDSHAKE_FAILED);
                } else {
                    partner.adopt(result, address);
                }
            });
        }
    }

    private void refuse(Handshake.Result result, TransportDrop reason) {
        context.counters().drop(reason);
        Handshake.closeAtOnce(result.channel());
    }

    public void close() {
        acceptor.close();
        inTurn.forEach(Partner::leave);
    }
}
