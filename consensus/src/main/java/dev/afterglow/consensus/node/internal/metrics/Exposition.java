package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.node.internal.checkpoint.Checkpoints;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportDrop;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.prometheus.client.exporter.common.TextFormat;
import io.prometheus.client.hotspot.BufferPoolsExports;
import io.prometheus.client.hotspot.GarbageCollectorExports;
import io.prometheus.client.hotspot.MemoryPoolsExports;
import io.prometheus.client.hotspot.StandardExports;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Writes a node's metrics as Prometheus text: those it counted, those read off its state now, and the JVM's. */
public final class Exposition {
    private final NodeMetrics metrics;
    private final NodeView node;
    private final MempoolService mempool;
    private final Execution execution;
    private final Checkpoints checkpoints;
    private final Health health;

    public Exposition(
            NodeMetrics metrics,
            NodeView node,
            MempoolService mempool,
            Execution execution,
            Checkpoints checkpoints,
            Health health) {
        this.checkpoints = checkpoints;
        this.metrics = metrics;
        this.node = node;
        this.mempool = mempool;
        this.execution = execution;
        this.health = health;
    }

    /** Takes further metrics to write. */
    public byte[] text(List<MetricFamilySamples> others) {
        List<MetricFamilySamples> families = new ArrayList<>(state());
        families.addAll(links());
        families.addAll(others);
        // The library adds each counter's time of creation, which would double the series for nothing.
        families.addAll(
                Collections.list(metrics.registry().filteredMetricFamilySamples(name -> !name.endsWith("_created"))));
        Stream.of(
                        new StandardExports(),
                        new MemoryPoolsExports(),
                        new BufferPoolsExports(),
                        new GarbageCollectorExports())
                .forEach(collector -> families.addAll(collector.collect()));
        StringWriter text = new StringWriter();
        try {
            TextFormat.write004(text, Collections.enumeration(families));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private List<MetricFamilySamples> state() {
        EpochView epoch = node.epoch();
        ValidatorSet validators = epoch.roster().stakes();

        return List.of(
                gauge(
                        "finalized_slot",
                        "The highest slot committed to the chain store.",
                        node.chain().tip().slot()),
                gauge("root_slot", "The highest finalized slot with a strong certificate.", node.rootSlot()),
                gauge(
                        "applied_slot",
                        "The highest executed slot.",
                        execution.executor().appliedSlot()),
                gauge(
                        "healthy",
                        "1 while the node keeps up, as in /health.",
                        health.trouble(System.nanoTime()).isEmpty() ? 1 : 0),
                gauge(
                        "keys_left_slots",
                        "Coming slots for which this node has published one-time keys.",
                        epoch.self().isPresent() ? node.keysLeft(epoch.self().getAsInt()) : 0),
                gauge("epoch", "The epoch that this node is in.", epoch.number()),
                gauge(
                        "validator",
                        "1 while this node is in the epoch's set, and 0 while it follows.",
                        epoch.self().isPresent() ? 1 : 0),
                gauge("execution_halted", "1 once execution stands at --halt-slot.", execution.halted() ? 1 : 0),
                gauge(
                        "checkpoint_slot",
                        "The slot of the latest proven checkpoint.",
                        checkpoints.archive().latestSlot()),
                new CounterMetricFamily(
                        "afterglow_checkpoint_messages_rejected_total",
                        "Signatures and replies about checkpoints that were false or came unasked.",
                        (double) checkpoints.rejected()),
                gauge(
                        "first_slot",
                        "The first slot that is not pruned.",
                        node.chain().firstSlot()),
                new GaugeMetricFamily(
                        "afterglow_clock_offset_seconds",
                        "How far this validator's clock is ahead of the others'.",
                        health.clockOffsetMillis() / 1000.0),
                gauge("mempool_transactions", "Accepted transactions that have no outcome yet.", mempool.pending()),
                gauge("validators", "Validators in the epoch's set.", validators.size()),
                gauge(
                        "peers_connected",
                        "Peers with a live link.",
                        node.counters().connectedPeers()),
                new GaugeMetricFamily(
                        "afterglow_connected_stake_ratio",
                        "The share of stake in this node and its connected peers.",
                        (double) node.connectedStake(epoch) / validators.totalStake()),
                new CounterMetricFamily(
                        "afterglow_transaction_checks_total",
                        "Transactions whose format and signature were checked.",
                        (double) execution.executor().checker().checksRun()));
    }

    private List<MetricFamilySamples> links() {
        Counters counters = node.counters();
        return List.of(
                counter("sent_bytes", "Payload sent to peers.", "traffic", TrafficClass.values(), counters::bytesSent),
                counter(
                        "received_bytes",
                        "Payload received from peers.",
                        "traffic",
                        TrafficClass.values(),
                        counters::bytesReceived),
                counter(
                        "link_drops",
                        "Datagrams, frames and connections that the links dropped.",
                        "reason",
                        TransportDrop.values(),
                        counters::drops),
                new CounterMetricFamily("afterglow_retransmissions_total", "Votes and approvals sent again.", (double)
                        counters.retransmissions()),
                gauge(
                        "peer_memory_bytes",
                        "Memory held for peers' frames.",
                        counters.memory().used()),
                gauge(
                        "peer_memory_peak_bytes",
                        "The most that was held for peers' frames.",
                        counters.memory().peak()),
                gauge(
                        "peer_memory_budget_bytes",
                        "The most that may be held for peers' frames.",
                        counters.memory().budget()),
                gauge("largest_datagram_bytes", "The largest datagram sent.", counters.largestDatagram()));
    }

    private static MetricFamilySamples gauge(String name, String help, long value) {
        return new GaugeMetricFamily("afterglow_" + name, help, (double) value);
    }

    static <E extends Enum<E>> MetricFamilySamples counter(
            String name, String help, String label, E[] keys, ToLongFunction<E> count) {
        CounterMetricFamily family = new CounterMetricFamily("afterglow_" + name + "_total", help, List.of(label));
        for (E key : keys) {
            family.addMetric(List.of(StrictJson.label(key)), (double) count.applyAsLong(key));
        }
        return family;
    }
}
