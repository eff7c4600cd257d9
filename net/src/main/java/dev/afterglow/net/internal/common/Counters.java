package dev.afterglow.net.internal.common;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** A transport's running totals. Any thread may read them. Datagram sizes are UDP payloads. */
public final class Counters {
    /** The state of the peers' memory budget, in bytes, as of the last tick. */
    public record MemoryUse(long used, long peak, long budget) {}

    /** One direction's bytes and datagrams (for streams, frames) by class. */
    public static final class Flow {
        private final AtomicLongArray bytes = new AtomicLongArray(TrafficClass.values().length);
        private final AtomicLongArray packets = new AtomicLongArray(TrafficClass.values().length);

        public void add(TrafficClass traffic, int length) {
            bytes.addAndGet(traffic.ordinal(), length);
            packets.incrementAndGet(traffic.ordinal());
        }

        /** Shares a datagram's fixed bytes between the classes, in proportion to what each put into it. */
        public void addDatagram(int length, int reliable, int unreliable) {
            if (reliable + unreliable == 0) {
                add(TrafficClass.KEEP_ALIVE, length);
                return;
            }
            int reliableShare = length * reliable / (reliable + unreliable);
            boolean mostlyReliable = reliable >= unreliable;
            bytes.addAndGet(TrafficClass.RELIABLE.ordinal(), reliableShare);
            bytes.addAndGet(TrafficClass.UNRELIABLE.ordinal(), length - reliableShare);
            packets.incrementAndGet((mostlyReliable ? TrafficClass.RELIABLE : TrafficClass.UNRELIABLE).ordinal());
        }
    }

    public final Flow sent = new Flow();
    public final Flow received = new Flow();
    private final AtomicLongArray drops = new AtomicLongArray(TransportDrop.values().length);
    private final AtomicLong retransmissions = new AtomicLong();
    private final AtomicInteger largestDatagram = new AtomicInteger();
    private final AtomicInteger connectedPeers = new AtomicInteger();
    private final AtomicIntegerArray connected;
    private final AtomicLongArray roundTrips;
    private volatile MemoryUse memory = new MemoryUse(0, 0, 0);

    public Counters(int members) {
        connected = new AtomicIntegerArray(members);
        roundTrips = new AtomicLongArray(members);
    }

    public long bytesSent(TrafficClass traffic) {
        return sent.bytes.get(traffic.ordinal());
    }

    public long bytesReceived(TrafficClass traffic) {
        return received.bytes.get(traffic.ordinal());
    }

    /** Datagrams, each under the class that filled most of it; for {@link TrafficClass#STREAM}, frames. */
    public long datagramsSent(TrafficClass traffic) {
        return sent.packets.get(traffic.ordinal());
    }

    /** Accepted datagrams, counted like {@link #datagramsSent}. */
    public long datagramsReceived(TrafficClass traffic) {
        return received.packets.get(traffic.ordinal());
    }

    /** The size of the largest datagram sent. */
    public int largestDatagram() {
        return largestDatagram.get();
    }

    /** How many times a reliable message was sent again. */
    public long retransmissions() {
        return retransmissions.get();
    }

    public long drops(TransportDrop reason) {
        return drops.get(reason.ordinal());
    }

    public MemoryUse memory() {
        return memory;
    }

    void setMemory(MemoryUse use) {
        memory = use;
    }

    public int connectedPeers() {
        return connectedPeers.get();
    }

    public boolean isConnected(int peer) {
        return connected.get(peer) != 0;
    }

    /** The smoothed round trip to a peer, or 0 before the first measurement. */
    public long roundTripNanos(int peer) {
        return roundTrips.get(peer);
    }

    public void drop(TransportDrop reason) {
        drops.incrementAndGet(reason.ordinal());
    }

    public void retransmitted() {
        retransmissions.incrementAndGet();
    }

    public void sentDatagram(int length, int reliable, int unreliable) {
        sent.addDatagram(length, reliable, unreliable);
        if (length > largestDatagram.get()) largestDatagram.set(length);
    }

    public void setConnected(int peer, boolean up) {
        int now = up ? 1 : 0;
        connectedPeers.addAndGet(now - connected.getAndSet(peer, now));
    }

    public void setRoundTrip(int peer, long nanos) {
        roundTrips.lazySet(peer, nanos);
    }
}
