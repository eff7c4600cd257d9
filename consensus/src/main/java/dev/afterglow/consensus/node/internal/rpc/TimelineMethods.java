package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline.Step;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The methods by which a client measures a running network. Times are this node's {@link System#nanoTime}. */
final class TimelineMethods {
    private final Backend backend;
    private final NodeView node;
    private final Leaders leaders;

    /** Times compare only within one run of a node, since its machine may have started anew in between. */
    private final String session = UUID.randomUUID().toString();

    TimelineMethods(Backend backend, Leaders leaders) {
        this.leaders = leaders;
        this.backend = backend;
        this.node = backend.node();
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("getNetwork", List.of(), call -> network());
        // Not behind the reads: any wait would widen the client's bound on the clock.
        dispatcher.addQuick("getClock", List.of(), call -> clock());
        dispatcher.addRead("getTimeline", List.of("from"), call -> timeline(call.get("from")));
    }

    private JsonNode network() {
        Genesis genesis = node.genesis();
        Parameters parameters = genesis.parameters();
        ValidatorSet validators = parameters.validators();
        return StrictJson.object()
                .put("network", node.chain().network().toString())
                .put("application", backend.execution().executor().application().name())
                .put("scheme", genesis.tuning().scheme().label())
                .put("winternitz", genesis.tuning().winternitz())
                .put("slotMs", TimeUnit.NANOSECONDS.toMillis(parameters.slotNanos()))
                .put("deltaMs", TimeUnit.NANOSECONDS.toMillis(parameters.deltaNanos()))
                .put("maxSlices", parameters.maxSlices())
                .put("scheduleSeed", Long.toString(genesis.scheduleSeed()))
                .set(
                        "stakes",
                        StrictJson.streamedList(
                                validators.size(),
                                index -> TextNode.valueOf(Long.toString(validators.stakeOf(index)))));
    }

    private ObjectNode clock() {
        return StrictJson.object().put("session", session).put("nanos", System.nanoTime());
    }

    private JsonNode timeline(Field from) {
        SlotTimeline timeline = backend.metrics().timeline();
        long tip = timeline.committed();
        long first = Math.max(
                1, from.isPresent() ? from.slot() : Math.max(node.chain().firstSlot(), tip - SlotTimeline.SLOTS + 1));
        long last = Math.min(tip, first + SlotTimeline.SLOTS - 1);
        NavigableMap<Long, BlockHeader> headers = leaders.headersFrom(first, SlotTimeline.SLOTS);
        if (from.isPresent()) backend.requireHeld(first);
        ObjectNode result = clock().put("network", node.chain().network().toString())
                .put("validator", StatusMethods.numberIn(node.epoch()))
                .put("slot", tip);
        ArrayNode slots = result.putArray("slots");
        for (long number = first; number <= last; number++) {
            BlockHeader header = headers.get(number);
            slots.add(describe(
                    timeline.get(number), header == null ? null : header.id().hash(), leaders.among(headers, number)));
        }
        return result;
    }

    private JsonNode describe(SlotTimeline.Slot slot, @Nullable Hash block, @Nullable Integer leader) {
        Map<Step, Long> times = slot.times();
        // An ancestor that was fetched late shows only in the stored chain.
        Long finalized = block == null ? null : times.getOrDefault(Step.FINALIZED, times.get(Step.COMMITTED));
        Finality finality = Objects.requireNonNullElse(slot.finality(), Finality.ANCESTOR);
        return StrictJson.object()
                .put("slot", slot.number())
                .put("leader", leader)
                .put("hash", Objects.toString(block, null))
                .put("transactions", block != null && block.equals(slot.block()) ? slot.transactions() : null)
                .put("finality", finalized == null ? null : StrictJson.label(finality))
                .put("proposed", times.get(Step.PROPOSED))
                .put("block", times.get(Step.BLOCK))
                .put("vote", times.get(Step.VOTED))
                .put("notar", times.get(Step.NOTARIZED))
                .put("final", finalized)
                .put("strong", times.get(Step.STRONG))
                .put("parentReady", times.get(Step.PARENT_READY))
                .put("committed", times.get(Step.COMMITTED));
    }
}
