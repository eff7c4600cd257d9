package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.stream.GuestLinks;
import io.prometheus.client.Collector;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** The metrics of following and of being followed. */
final class FollowMetrics extends Collector {
    final AtomicLong blocksTaken = new AtomicLong();
    final AtomicLong transactionsDropped = new AtomicLong();
    final AtomicLong malformedFrames = new AtomicLong();

    private final AtomicLongArray faults = new AtomicLongArray(SourceFault.values().length);
    private final Transport transport;
    private final GuestLinks guests;

    FollowMetrics(Transport transport, GuestLinks guests) {
        this.transport = transport;
        this.guests = guests;
    }

    void count(SourceFault fault) {
        faults.incrementAndGet(fault.ordinal());
    }

    @Override
    public List<MetricFamilySamples> collect() {
        List<Integer> links = transport.connectedLinks();
        Counters served = guests.guestCounters();
        CounterMetricFamily left = new CounterMetricFamily(
                "afterglow_source_faults_total", "Sources that this node left, by what they did.", List.of("reason"));
        for (SourceFault fault : SourceFault.values()) {
            left.addMetric(label(fault), (double) faults.get(fault.ordinal()));
        }
        CounterMetricFamily dropped = new CounterMetricFamily(
                "afterglow_follower_drops_total",
                "Followers' links and frames that this node dropped.",
                List.of("reason"));
        for (TransportDrop reason : List.of(
                TransportDrop.NO_SEAT,
                TransportDrop.NOT_READING,
                TransportDrop.OVER_BUDGET,
                TransportDrop.QUEUE_FULL,
                TransportDrop.FRAME_REFUSED,
                TransportDrop.WRONG_NETWORK)) {
            dropped.addMetric(label(reason), (double) served.drops(reason));
        }
        dropped.addMetric(
                label(TransportDrop.MALFORMED), (double) served.drops(TransportDrop.MALFORMED) + malformedFrames.get());
        return List.of(
                new GaugeMetricFamily("afterglow_followers", "Followers that have a seat at this node.", (double)
                        links.stream().filter(Links::isGuest).count()),
                new GaugeMetricFamily("afterglow_sources", "Nodes at which this one has a seat as a follower.", (double)
                        links.stream().filter(Links::isSource).count()),
                new GaugeMetricFamily(
                        "afterglow_follower_memory_bytes", "Memory held for all followers together.", (double)
                                served.memory().used()),
                new CounterMetricFamily("afterglow_follower_sent_bytes_total", "Bytes sent to followers.", (double)
                        served.bytesSent(TrafficClass.STREAM)),
                new CounterMetricFamily(
                        "afterglow_follower_transactions_dropped_total",
                        "Followers' transactions that found no room, and must come again.",
                        (double) transactionsDropped.get()),
                new CounterMetricFamily(
                        "afterglow_followed_blocks_total", "Final blocks taken from sources.", blocksTaken.get()),
                left,
                dropped);
    }

    private static List<String> label(Enum<?> reason) {
        return List.of(reason.name().toLowerCase(Locale.ROOT));
    }
}
