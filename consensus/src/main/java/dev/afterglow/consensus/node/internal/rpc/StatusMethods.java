package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline.Step;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods that tell how the node and its peers are doing. */
final class StatusMethods {
    private final Backend backend;
    private final NodeView node;

    StatusMethods(Backend backend) {
        this.backend = backend;
        this.node = backend.node();
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("getStatus", List.of(), call -> status());
        dispatcher.addRead("getValidators", List.of(), call -> validators());
        dispatcher.addRead("getRecentSlots", List.of(), call -> recentSlots());
    }

    private JsonNode status() {
        BlockExecutor executor = backend.execution().executor();
        long applied = executor.appliedSlot();
        return StrictJson.object()
                .put("network", node.chain().network().toString())
                .put("application", executor.application().name())
                .put("scheme", backend.scheme())
                .put("validator", node.self())
                .put("validators", node.parameters().validators().size())
                .put("slotMs", TimeUnit.NANOSECONDS.toMillis(node.parameters().slotNanos()))
                .put("slot", node.chain().tip().slot())
                .put("rootSlot", node.rootSlot())
                .put("appliedSlot", applied)
                .put("stateHash", Objects.toString(executor.stateHash(applied), null))
                .put("peers", node.counters().connectedPeers())
                .put("mempool", backend.mempool().pending())
                .put("faucet", backend.mempool().faucet().isPresent())
                .put("healthy", backend.health().trouble(System.nanoTime()).isEmpty());
    }

    private JsonNode validators() {
        ValidatorSet validators = node.parameters().validators();
        ArrayNode list = StrictJson.array();
        for (int index = 0; index < validators.size(); index++) {
            InetSocketAddress address = backend.addresses().get(index);
            boolean linked = node.counters().isConnected(index);
            long roundTrip = node.counters().roundTripNanos(index);
            list.addObject()
                    .put("index", index)
                    .put("stake", Long.toString(validators.stakeOf(index)))
                    .put("address", NetUtil.toSocketAddressString(address.getHostString(), address.getPort()))
                    .put("connected", linked || index == node.self())
                    .put(
                            "roundTripMs",
                            millis(linked && roundTrip > 0 ? OptionalLong.of(roundTrip) : OptionalLong.empty()))
                    .put("lastVoteSlot", backend.metrics().lastVoteSlot(index))
                    .put("keysLeft", node.keysLeft(index));
        }
        return list;
    }

    private JsonNode recentSlots() {
        SlotTimeline timeline = backend.metrics().timeline();
        long tip = node.chain().tip().slot();
        long last = Math.max(tip, timeline.highest()) + 1;
        long first = Math.max(1, last - SlotTimeline.SLOTS + 1);
        Set<Long> committed = node.chain().committedHeaders(first, tip, SlotTimeline.SLOTS).stream()
                .map(BlockHeader::slot)
                .collect(Collectors.toSet());
        ArrayNode list = StrictJson.array();
        for (long number = first; number <= last; number++) {
            SlotTimeline.Slot slot = timeline.get(number);
            Finality finality = slot.finality();
            list.addObject()
                    .put("slot", number)
                    .put("leader", node.parameters().schedule().leader(number))
                    .put("stage", number <= tip && !committed.contains(number) ? "skipped" : stage(slot, number <= tip))
                    .put("finality", finality == null ? null : StrictJson.label(finality))
                    .put("transactions", slot.reached(Step.BLOCK) ? slot.transactions() : null)
                    .put("notarMs", millis(slot.between(Step.BLOCK, Step.NOTARIZED)))
                    .put("finalMs", millis(slot.between(Step.BLOCK, Step.FINALIZED)))
                    .put("strongMs", millis(slot.between(Step.BLOCK, Step.STRONG)));
        }
        return list;
    }

    private String stage(SlotTimeline.Slot slot, boolean committed) {
        if (committed || slot.reached(Step.FINALIZED)) {
            return slot.reached(Step.STRONG) || slot.number() <= node.rootSlot() ? "strong" : "finalized";
        }
        return Stream.of(Step.SKIPPED, Step.NOTARIZED, Step.BLOCK)
                .filter(slot::reached)
                .findFirst()
                .map(StrictJson::label)
                .orElse("waiting");
    }

    private static @Nullable Double millis(OptionalLong nanos) {
        return nanos.isPresent() ? Math.round(nanos.getAsLong() / 1e3) / 1e3 : null;
    }
}
