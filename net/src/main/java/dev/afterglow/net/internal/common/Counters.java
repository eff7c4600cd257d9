package dev.afterglow.net.internal.common;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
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
    private final Set<Integer> connected = ConcurrentHashMap.newKeySet();
    private final Map<Integer, AtomicLong> roundTrips = new ConcurrentHashMap<>();
    private volatile MemoryUse memory = new MemoryUse(0, 0, 0);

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

    /** Tells whether a link is up, be it a peer's, a guest's or a source's. */
    public boolean isConnected(int link) {
        return connected.contains(link);
    }

    /** The links that are up, of all three kinds, in rising order. */
    public List<Integer> connectedLinks() {
        return connected.stream().sorted().toList();
    }

    /** The smoothed round trip to a peer, or 0 before the first measurement. */
    public long roundTripNanos(int peer) {
        AtomicLong nanos = roundTrips.get(peer);
        return nanos == null ? 0 : nanos.get();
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

    public void setConnected(int link, boolean up) {
        boolean changed = up ? connected.add(link) : connected.remove(link);
        if (changed && Links.isPeer(link)) connectedPeers.addAndGet(up ? 1 : -1);
    }

    public void setRoundTrip(int peer, long nanos) {
        roundTrips.computeIfAbsent(peer, unmeasured -> new AtomicLong()).lazySet(nanos);
    }

    /** For a peer that has left. */
    public void forget(int peer) {
        roundTrips.remove(peer);
    }
}
