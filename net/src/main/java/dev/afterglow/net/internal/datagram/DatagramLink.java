package dev.afterglow.net.internal.datagram;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TransportDrop;
import java.util.Arrays;

/**
 * The datagram protocol with one peer under one pair of keys: it seals and opens datagrams laid out as in {@link DatagramFormat}.
 * It has no socket, clock or timer of its own.
 */
public final class DatagramLink {
    /** Where an opened datagram's contents go. */
    public interface Sink {
        /** Datagrams have now passed both ways. Comes once, before any message. */
        void confirmed(int peer);

        void deliver(int peer, byte[] message);
    }

    /** This node's side of a link; {@code self} is the number by which the peer knows it. */
    public record Local(int self, DatagramMac mac, Counters counters) {}

    private static final int BODY_END = DatagramFormat.MAX_DATAGRAM - DatagramFormat.TAG;
    private static final long NONE = -1;

    private final Local local;
    private final int peer;
    private final DatagramMac.Key sendKey;
    private final DatagramMac.Key receiveKey;
    private final MessageBacklog outbox;
    private final ReplayWindow replays = new ReplayWindow();
    private final ReliableSender sender;
    private final ReliableReceiver receiver = new ReliableReceiver();
    private final RoundTrip roundTrip = new RoundTrip();

    private long nextPacket;
    private boolean confirmed;
    private boolean pingWanted;
    private long stampToEcho = NONE;

    public DatagramLink(Local local, int peer, byte[] sendKey, byte[] receiveKey, MessageBacklog outbox) {
        if (sendKey.length != DatagramFormat.KEY || receiveKey.length != DatagramFormat.KEY)
            throw new IllegalArgumentException("a link key has 32 bytes");
        this.local = local;
        this.peer = peer;
        this.sendKey = local.mac().key(sendKey);
        this.receiveKey = local.mac().key(receiveKey);
        this.outbox = outbox;
        sender = new ReliableSender(outbox.account);
    }

    boolean isConfirmed() {
        return confirmed;
    }

    public void confirm(Sink sink) {
        if (confirmed) return;
        confirmed = true;
        sink.confirmed(peer);
    }

    /** Has the next datagram ask for an answer at once. */
    void ping() {
        pingWanted = true;
    }

    /** Leaves the unacknowledged messages in the backlog, since the link is ending. */
    void retire() {
        sender.giveBack(outbox.reliable);
        outbox.trimWhileAway();
    }

    /** When the link next needs {@link #expire} and {@link #seal}; {@code slack} lengthens its timeout. */
    long due(long slack) {
        return Math.min(receiver.due(), sender.due(roundTrip.timeout() + slack));
    }

    void expire(long now, long slack) {
        // An answer to a repeat times nothing, so a ping goes along: the round trip may have grown.
        if (sender.expire(now, roundTrip.timeout() + slack)) pingWanted = true;
    }

    public boolean hasOutput(long now) {
        if (pingWanted || stampToEcho != NONE || receiver.due() <= now) return true;
        return confirmed
                && (sender.hasLost()
                        || !outbox.unreliable.isEmpty()
                        || (!outbox.reliable.isEmpty() && sender.hasRoom()));
    }

    /** Fills one datagram with what is waiting, reliable messages first, and returns its length. */
    public int seal(byte[] datagram, long now) {
        datagram[0] = DatagramFormat.VERSION << 4;
        int ackAt = writePings(
                datagram,
                DatagramFormat.put(datagram, DatagramFormat.put(datagram, 1, 2, local.self()), 3, nextPacket),
                now);
        int reliableAt = receiver.due() == NetClock.NEVER ? ackAt : receiver.writeAck(datagram, ackAt, now);
        int unreliableAt = confirmed ? writeReliable(datagram, reliableAt, now) : reliableAt;
        int end = confirmed ? writeUnreliable(datagram, unreliableAt) : unreliableAt;
        local.mac().seal(sendKey, nextPacket++, datagram, end);
        local.counters().sentDatagram(end + DatagramFormat.TAG, unreliableAt - ackAt, end - unreliableAt);
        return end + DatagramFormat.TAG;
    }

    private int writePings(byte[] datagram, int start, long now) {
        int at = start;
        if (pingWanted) {
            datagram[0] |= DatagramFormat.PING;
            at = DatagramFormat.put(datagram, at, 4, now / 1000);
            pingWanted = false;
        }
        if (stampToEcho != NONE) {
            datagram[0] |= DatagramFormat.PONG;
            at = DatagramFormat.put(datagram, at, 4, stampToEcho);
            stampToEcho = NONE;
        }
        return at;
    }

    private int writeReliable(byte[] datagram, int start, long now) {
        int at = start;
        long implied = NONE;
        while (sender.hasLost() || (sender.hasRoom() && !outbox.reliable.isEmpty())) {
            long number = sender.hasLost() ? sender.firstLost() : NONE;
            byte[] message = number == NONE ? outbox.reliable.element().bytes() : sender.message(number);
            if (at + 4 + message.length > BODY_END) break;
            if (number == NONE) {
                number = sender.add(outbox.reliable.remove(), now);
            } else {
                sender.resent(number, now);
                local.counters().retransmitted();
            }
            at = DatagramFormat.put(
                    datagram,
                    at,
                    2,
                    DatagramFormat.RELIABLE | (number == implied ? 0 : DatagramFormat.NUMBERED) | message.length);
            if (number != implied) at = DatagramFormat.put(datagram, at, 2, number);
            at = append(datagram, at, message);
            implied = number + 1;
        }
        return at;
    }

    private int writeUnreliable(byte[] datagram, int start) {
        int at = start;
        while (!outbox.unreliable.isEmpty()
                && at + 2 + outbox.unreliable.element().bytes().length <= BODY_END) {
            PeerMemory.Held taken = outbox.unreliable.remove();
            outbox.account.release(taken);
            byte[] message = taken.bytes();
            at = append(datagram, DatagramFormat.put(datagram, at, 2, message.length), message);
        }
        return at;
    }

    private static int append(byte[] datagram, int at, byte[] message) {
        System.arraycopy(message, 0, datagram, at, message.length);
        return at + message.length;
    }

    /**
     * Opens a datagram that passed {@link DatagramFormat#screen}. Nothing is delivered unless all of it is sound.
     *
     * @return how many messages it held, or -1 if it was dropped and counted
     */
    public int open(byte[] datagram, int length, long now, Sink sink) {
        int end = length - DatagramFormat.TAG;
        if (!isAuthentic(datagram, length)) return drop(TransportDrop.BAD_MAC);
        if (!replays.accept(packetNumber(datagram))) return drop(TransportDrop.REPLAYED);

        int flags = datagram[0];
        int pongAt = DatagramFormat.HEADER + ((flags & DatagramFormat.PING) == 0 ? 0 : 4);
        int ackAt = pongAt + ((flags & DatagramFormat.PONG) == 0 ? 0 : 4);
        int gapsAt = ackAt + ((flags & DatagramFormat.ACK) == 0 ? 0 : 4);
        int gapsLength = (flags & DatagramFormat.GAPS) == 0 || gapsAt >= end ? 0 : datagram[gapsAt] & 0xff;
        int messagesAt = gapsAt + ((flags & DatagramFormat.GAPS) == 0 ? 0 : 1 + gapsLength);
        int unreliable = unreliableBytes(datagram, messagesAt, end);
        if (unreliable < 0) return drop(TransportDrop.MALFORMED);
        local.counters().received.addDatagram(length, end - ackAt - unreliable, unreliable);

        if (pongAt > DatagramFormat.HEADER) stampToEcho = DatagramFormat.get(datagram, DatagramFormat.HEADER, 4);
        if (ackAt > pongAt) sample(1000L * (int) (now / 1000 - DatagramFormat.get(datagram, pongAt, 4)), 0);
        if (gapsAt > ackAt) {
            long sentAt =
                    sender.acknowledge((int) DatagramFormat.get(datagram, ackAt, 2), datagram, gapsAt + 1, gapsLength);
            if (sentAt >= 0)
                sample(now - sentAt, DatagramFormat.get(datagram, ackAt + 2, 2) * ReliableReceiver.HOLD_UNIT);
        }
        // A peer sends more than a bare ping only after it has heard from us.
        if (end > pongAt) confirm(sink);
        if (!confirmed) pingWanted = true;
        return deliver(datagram, messagesAt, end, now, sink);
    }

    public boolean isAuthentic(byte[] datagram, int length) {
        return local.mac().verify(receiveKey, packetNumber(datagram), datagram, length - DatagramFormat.TAG);
    }

    private long packetNumber(byte[] datagram) {
        return replays.expand(DatagramFormat.get(datagram, 3, 3));
    }

    /** The bytes that unreliable messages take up, or -1 if the messages do not exactly fill the range. */
    private static int unreliableBytes(byte[] datagram, int start, int end) {
        int unreliable = 0;
        boolean numbered = false;
        int at = start;
        while (at + 2 <= end) {
            int prefix = (int) DatagramFormat.get(datagram, at, 2);
            int length = prefix & DatagramFormat.LENGTH;
            boolean hasNumber = (prefix & DatagramFormat.NUMBERED) != 0;
            boolean reliable = (prefix & DatagramFormat.RELIABLE) != 0;
            numbered |= hasNumber;
            if (length == 0 || length > DatagramFormat.MAX_MESSAGE || (reliable ? !numbered : hasNumber)) return -1;
            if (!reliable) unreliable += 2 + length;
            at += (hasNumber ? 4 : 2) + length;
        }
        return at == end ? unreliable : -1;
    }

    private int deliver(byte[] datagram, int start, int end, long now, Sink sink) {
        int count = 0;
        int number = 0;
        int at = start;
        while (at < end) {
            int prefix = (int) DatagramFormat.get(datagram, at, 2);
            at += 2;
            if ((prefix & DatagramFormat.NUMBERED) != 0) {
                number = (int) DatagramFormat.get(datagram, at, 2);
                at += 2;
            }
            int length = prefix & DatagramFormat.LENGTH;
            if ((prefix & DatagramFormat.RELIABLE) == 0 || receiver.accept(number++, now)) {
                sink.deliver(peer, Arrays.copyOfRange(datagram, at, at + length));
            } else {
                local.counters().drop(TransportDrop.DUPLICATE);
            }
            at += length;
            count++;
        }
        return count;
    }

    private void sample(long elapsed, long held) {
        roundTrip.sample(elapsed, held);
        local.counters().setRoundTrip(peer, roundTrip.smoothed());
    }

    private int drop(TransportDrop reason) {
        local.counters().drop(reason);
        return -1;
    }
}
