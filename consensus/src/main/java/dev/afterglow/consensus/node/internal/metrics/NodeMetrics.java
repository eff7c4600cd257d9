package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.Drop;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.mempool.Flow;
import dev.afterglow.consensus.node.internal.mempool.MempoolObserver;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline.Step;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.Block;
import io.prometheus.client.Collector;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.Counter;
import io.prometheus.client.Histogram;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;

/** Counts what happens at one node, in a registry of its own. */
public final class NodeMetrics implements MempoolObserver {
    private static final double[] SECONDS = {
        0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 2, 5, 10
    };

    private final CollectorRegistry registry = new CollectorRegistry();
    private final SlotTimeline timeline;
    private final LastVotes lastVotes = new LastVotes();

    private final Counter.Child[] finalized =
            counters("blocks_finalized", "Blocks finalized, by how this node learned it.", "path", Finality.values());
    private final Counter.Child[] rules = counters(
            "rules_fired", "Timeouts, fallbacks, repairs and other rules off the good path.", "rule", Rule.values());
    private final Counter.Child[] flows =
            counters("transactions", "Transactions, by what happened to them at this node.", "event", Flow.values());
    private final Counter certificates = counter("certificates", "Certificates reached.", "type", "strength");
    private final Counter drops = counter("messages_dropped", "Authentic messages that were dropped.", "reason");
    private final Counter skipped = counter("slots_skipped", "Slots that the executed chain passed over.");
    private final Counter proposed = counter("blocks_proposed", "Blocks that this node made as leader.");
    private final Counter evidence = counter("evidence", "Pairs of conflicting votes found.");
    private final Histogram proposalToFinal =
            histogram("finalization_latency", "For this node's own blocks: from sending the last slice to finalizing.");
    private final Histogram blockToFinal = histogram("block_to_final", "From holding a block to finalizing it.");
    private final Histogram blockToStrong =
            histogram("block_to_strong", "From holding a block to its strong certificate.");
    private final Histogram transactionLatency =
            histogram("transaction_latency", "From accepting a transaction to executing it.");
    private final Histogram syncs = histogram("sync", "Syncs to disk that signatures waited for.");

    public NodeMetrics(long committedSlot) {
        timeline = new SlotTimeline(committedSlot);

        // A series that exists from the start shows its first increase too.
        for (Drop reason : Drop.values()) {
            drops.labels(StrictJson.label(reason));
        }
        for (Certificate.Type type : Certificate.Type.values()) {
            certificates.labels(StrictJson.label(type), StrictJson.label(Strength.WEAK));
            certificates.labels(StrictJson.label(type), StrictJson.label(Strength.STRONG));
        }
    }

    /** Shows counts that another room keeps, one for each of these keys. */
    public <E extends Enum<E>> void expose(String name, String help, String label, E[] keys, ToLongFunction<E> count) {
        registry.register(new Collector() {
            @Override
            public List<MetricFamilySamples> collect() {
                return List.of(Exposition.counter(name, help, label, keys, count));
            }
        });
    }

    public SlotTimeline timeline() {
        return timeline;
    }

    /** Adds the metrics that a room keeps for itself. */
    public void register(Collector collector) {
        registry.register(collector);
    }

    CollectorRegistry registry() {
        return registry;
    }

    public LastVotes lastVotes() {
        return lastVotes;
    }

    public void onSynced(long nanos) {
        syncs.observe(nanos / Collector.NANOSECONDS_PER_SECOND);
    }

    /** On the consensus thread. */
    public void onEffect(Effect effect, long time) {
        if (effect instanceof Effect.Certified certified) {
            onCertified(certified.certificate(), certified.strength(), time);
        } else if (effect instanceof Effect.Finalized block) {
            finalized[block.finality().ordinal()].inc();
            SlotTimeline.Slot slot = timeline.onFinalized(block.block().slot(), block.finality(), time);
            observe(proposalToFinal, slot.between(Step.PROPOSED, Step.FINALIZED));
            observe(blockToFinal, slot.between(Step.BLOCK, Step.FINALIZED));
        } else if (effect instanceof Effect.StoreBlock stored) {
            timeline.onBlock(stored.block(), time);
        } else if (effect instanceof Effect.Proposed proposal) {
            proposed.inc();
            timeline.onStep(proposal.block().slot(), Step.PROPOSED, time);
        } else if (effect instanceof Effect.ParentReady ready) {
            timeline.onStep(ready.slot() - 1, Step.PARENT_READY, time);
        } else if (effect instanceof Effect.Dropped dropped) {
            drops.labels(StrictJson.label(dropped.reason())).inc();
        } else if (effect instanceof Effect.Fired fired) {
            rules[fired.rule().ordinal()].inc();
        } else if (effect instanceof Effect.StoreEvidence) {
            evidence.inc();
        }
    }

    private void onCertified(Certificate certificate, Strength strength, long time) {
        certificates
                .labels(StrictJson.label(certificate.type()), StrictJson.label(strength))
                .inc();
        if (certificate.type() == Certificate.Type.NOTAR) {
            timeline.onStep(certificate.slot(), Step.NOTARIZED, time);
        } else if (certificate.type() == Certificate.Type.SKIP) {
            timeline.onStep(certificate.slot(), Step.SKIPPED, time);
        } else if (certificate.type() == Certificate.Type.NOTAR_FALLBACK && strength == Strength.STRONG) {
            observe(
                    blockToStrong,
                    timeline.onStep(certificate.slot(), Step.STRONG, time).between(Step.BLOCK, Step.STRONG));
        }
    }

    @Override
    public void count(Flow flow, int transactions) {
        flows[flow.ordinal()].inc(transactions);
    }

    @Override
    public void settled(long nanos) {
        observe(transactionLatency, OptionalLong.of(nanos));
    }

    @Override
    public void frameDropped(boolean malformed) {
        drops.labels(malformed ? "malformed" : "over_forwarding_budget").inc();
    }

    /** Counts the slots between a block and its parent. On the execution thread. */
    public void onApplied(Block block) {
        skipped.inc((double) (block.slot() - block.parent().slot() - 1));
        timeline.onApplied(block);
    }

    private static void observe(Histogram histogram, OptionalLong nanos) {
        nanos.ifPresent(value -> histogram.observe(value / Collector.NANOSECONDS_PER_SECOND));
    }

    private Counter counter(String name, String help, String... labels) {
        return Counter.build("afterglow_" + name + "_total", help)
                .labelNames(labels)
                .register(registry);
    }

    private Counter.Child[] counters(String name, String help, String label, Enum<?>[] values) {
        Counter counter = counter(name, help, label);
        return Arrays.stream(values)
                .map(value -> counter.labels(StrictJson.label(value)))
                .toArray(Counter.Child[]::new);
    }

    private Histogram histogram(String name, String help) {
        return Histogram.build("afterglow_" + name + "_seconds", help)
                .buckets(SECONDS)
                .register(registry);
    }
}
