package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.MacKind;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.DatagramFormat;
import dev.afterglow.net.internal.datagram.DatagramLink;
import dev.afterglow.net.internal.datagram.DatagramMac;
import dev.afterglow.net.internal.datagram.MessageBacklog;
import dev.afterglow.net.internal.datagram.ReliableReceiver;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The datagram protocol without a socket, so that a benchmark can play any number of peers towards one real node from
 * one socket of its own. The node gets the same keys through {@link PresetKeys}. It must use HMAC. For one thread.
 *
 * <p>Scripted peers acknowledge what they {@link #open}, in the next datagram that they {@link #seal}. They have no
 * timers: they send a message again only when an acknowledgement shows a gap, and stop at 256 unacknowledged ones.
 */
public final class ScriptedPeers {
    /** Takes the messages of an opened datagram. */
    @FunctionalInterface
    public interface Receiver {
        void onMessage(int peer, byte[] message);
    }

    private record Played(DatagramLink link, MessageBacklog outbox) {}

    private final int node;
    private final @Nullable Played[] peers;
    private final DatagramMac mac = new DatagramMac(MacKind.HMAC_SHA_256);
    private final Counters counters;
    private final Forwarder forwarder;
    private final int[] order;
    private int added;
    private int cursor;

    /**
     * @param node the real node's number
     * @param members the size of the network
     */
    public ScriptedPeers(int node, int members, Receiver receiver) {
        this.node = node;
        this.peers = new Played[members];
        this.order = new int[members];
        this.counters = new Counters();
        this.forwarder = new Forwarder(receiver);
    }

    /** Starts to play a peer, with the keys in the order that the node's {@link PresetKeys} got them. */
    public void add(int peer, byte[] nodeToPeerKey, byte[] peerToNodeKey) {
        MessageBacklog outbox = new MessageBacklog(counters);
        DatagramLink link = new DatagramLink(
                new DatagramLink.Local(peer, mac, counters), node, peerToNodeKey, nodeToPeerKey, outbox);
        link.confirm(forwarder);
        if (peers[peer] == null) order[added++] = peer;
        peers[peer] = new Played(link, outbox);
    }

    /** Queues a message from a peer to the node. */
    public void send(int peer, byte[] message, boolean reliable) {
        DatagramFormat.checkMessage(message);
        played(peer).outbox().add(message, reliable, true);
    }

    /**
     * Writes a peer's next datagram, if it has messages or owes an acknowledgement.
     *
     * @param datagram room for {@link DatagramFormat#MAX_DATAGRAM} bytes
     * @return its length, or 0 if there is nothing to send
     */
    public int seal(int peer, byte[] datagram) {
        DatagramLink link = played(peer).link();
        long now = NetClock.now();
        return link.hasOutput(now + ReliableReceiver.HOLD) ? link.seal(datagram, now) : 0;
    }

    /**
     * Opens a datagram that the node sent to a peer; returns false if it was dropped. A datagram does not name its
     * recipient; where peers share a socket, use {@link #openAny}.
     */
    public boolean open(int peer, byte[] datagram, int length) {
        TransportDrop fault = DatagramFormat.screen(datagram, length);
        if (fault != null) {
            counters.drop(fault);
            return false;
        }
        forwarder.recipient = peer;
        return played(peer).link().open(datagram, length, NetClock.now(), forwarder) >= 0;
    }

    /**
     * Opens a datagram for whichever peer's key fits, and returns that peer, or -1. It tries the peers in the order in
     * which they were added, from the last recipient on: add them in the node's send order, and a broadcast costs two
     * tries a datagram.
     */
    public int openAny(byte[] datagram, int length) {
        if (DatagramFormat.screen(datagram, length) != null) return -1;
        for (int i = 0; i < added; i++) {
            int peer = order[cursor];
            if (played(peer).link().isAuthentic(datagram, length)) return open(peer, datagram, length) ? peer : -1;
            cursor = (cursor + 1) % added;
        }
        return -1;
    }

    /** The totals of all scripted peers together. */
    public Counters counters() {
        return counters;
    }

    private Played played(int peer) {
        return Objects.requireNonNull(peers[peer], "not a scripted peer");
    }

    private static final class Forwarder implements DatagramLink.Sink {
        private final Receiver receiver;
        private int recipient;

        Forwarder(Receiver receiver) {
            this.receiver = receiver;
        }

        @Override
        public void confirmed(int node) {}

        @Override
        public void deliver(int node, byte[] message) {
            receiver.onMessage(recipient, message);
        }
    }
}
