package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.consensus.node.internal.metrics.LastVotes;
import dev.afterglow.consensus.node.internal.metrics.NodeView;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline;
import dev.afterglow.consensus.node.internal.metrics.SlotTimeline.Step;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods that tell how the node, its epoch and its peers are doing. */
final class StatusMethods {
    private final Backend backend;
    private final NodeView node;
    private final Leaders leaders;

    StatusMethods(Backend backend, Leaders leaders) {
        this.backend = backend;
        this.node = backend.node();
        this.leaders = leaders;
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addRead("getStatus", List.of(), call -> status());
        dispatcher.addRead("getEpoch", List.of(), call -> epoch());
        dispatcher.addRead("getValidators", List.of(), call -> validators());
        dispatcher.addRead("getRecentSlots", List.of(), call -> recentSlots());
    }

    /** Returns this node's number, or null while it follows. */
    static @Nullable Integer numberIn(EpochView epoch) {
        return epoch.self().isPresent() ? epoch.self().getAsInt() : null;
    }

    private JsonNode status() {
        BlockExecutor executor = backend.executor();
        EpochView epoch = node.epoch();
        long applied = executor.appliedSlot();
        long checkpoint = backend.checkpoints().archive().latestSlot();
        Optional<String> trouble = backend.health().trouble(System.nanoTime());
        ObjectNode status = StrictJson.object()
                .put("network", node.chain().network().toString())
                .put("version", node.genesis().version())
                .put("application", executor.application().name())
                .put("scheme", node.genesis().tuning().scheme().label())
                .put("role", epoch.self().isPresent() ? "validator" : "follower")
                .put("validator", numberIn(epoch))
                .put("validators", epoch.roster().size())
                .put("epoch", epoch.number())
                .put("slotMs", TimeUnit.NANOSECONDS.toMillis(epoch.parameters().slotNanos()))
                .put("slot", node.chain().tip().slot())
                .put("rootSlot", node.rootSlot())
                .put("firstSlot", node.chain().firstSlot())
                .put("checkpointSlot", checkpoint == 0 ? null : checkpoint)
                .put("appliedSlot", applied)
                .put("stateHash", Objects.toString(executor.stateHash(applied), null))
                .put("peers", node.counters().connectedPeers())
                .put("mempool", backend.mempool().pending())
                .put("accounts", backend.execution().runsAccounts())
                .put("faucet", backend.mempool().faucet().isPresent())
                .put("healthy", trouble.isEmpty())
                .put("trouble", trouble.orElse(null));
        backend.health().notices(System.nanoTime()).forEach(status.putArray("notices")::add);
        return backend.withHeightAndTime(status, applied);
    }

    private JsonNode epoch() {
        backend.requireVersion2("epochs");
        EpochView epoch = node.epoch();
        ChainRules rules = node.genesis().rules();
        Roster next = rules.hasEpochs() ? backend.setOf(epoch.number() + 1) : null;
        ObjectNode json = StrictJson.object()
                .put("epoch", epoch.number())
                .put("endSlot", rules.hasEpochs() ? rules.endSlot(epoch.number()) : null);
        json.set("validators", members(epoch.roster()));
        return json.set("next", next == null ? NullNode.instance : members(next));
    }

    private static JsonNode members(Roster set) {
        return StrictJson.streamedList(set.size(), index -> {
            Validator member = set.members().get(index);
            return describe(index, member)
                    .put("address", member.address())
                    .put("identity", StrictJson.base64(member.identity().encoded()));
        });
    }

    private static ObjectNode describe(int index, Validator member) {
        return StrictJson.object()
                .put("index", index)
                .put("id", member.id())
                .put("stake", Long.toString(member.stake()));
    }

    private JsonNode validators() {
        EpochView epoch = node.epoch();
        long now = System.nanoTime();
        return StrictJson.streamedList(epoch.roster().size(), index -> {
            boolean connected = node.isConnected(epoch, index);
            long roundTrip =
                    connected && !epoch.isSelf(index) ? node.counters().roundTripNanos(epoch.linkOf(index)) : 0;
            LastVotes.Vote vote = backend.metrics().lastVotes().of(epoch.roster(), index);
            Validator member = epoch.roster().members().get(index);
            return describe(index, member)
                    .put("address", backend.addresses().apply(member))
                    .put("connected", connected)
                    .put("roundTripMs", millis(roundTrip > 0 ? OptionalLong.of(roundTrip) : OptionalLong.empty()))
                    .put("lastVoteSlot", vote == null ? 0 : vote.slot())
                    .put("lastVoteAgeMs", vote == null ? null : age(vote.nanoTime(), now))
                    .put("keysLeft", node.keysLeft(index));
        });
    }

    private JsonNode recentSlots() {
        SlotTimeline timeline = backend.metrics().timeline();
        long now = System.nanoTime();
        long tip = node.chain().tip().slot();
        long last = Math.max(tip, timeline.highest()) + 1;
        long first = Math.max(Math.max(1, node.chain().firstSlot()), last - SlotTimeline.SLOTS + 1);
        NavigableMap<Long, BlockHeader> committed = leaders.headersFrom(first, SlotTimeline.SLOTS);
        ArrayNode list = StrictJson.array();
        for (long number = first; number <= last; number++) {
            SlotTimeline.Slot slot = timeline.get(number);
            Finality finality = slot.finality();
            Long committedAt = slot.times().get(Step.COMMITTED);
            list.addObject()
                    .put("slot", number)
                    .put("leader", leaders.among(committed, number))
                    .put(
                            "stage",
                            number <= tip && !committed.containsKey(number) ? "skipped" : stage(slot, number <= tip))
                    .put("finality", finality == null ? null : StrictJson.label(finality))
                    .put("transactions", slot.block() != null ? slot.transactions() : null)
                    .put("notarMs", sinceBlock(slot, Step.NOTARIZED))
                    .put("finalMs", sinceBlock(slot, Step.FINALIZED))
                    .put("strongMs", sinceBlock(slot, Step.STRONG))
                    .put("ageMs", committedAt == null ? null : age(committedAt, now));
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

    private static @Nullable Double sinceBlock(SlotTimeline.Slot slot, Step step) {
        return slot.wasLive() ? millis(slot.between(Step.BLOCK, step)) : null;
    }

    private static long age(long nanoTime, long now) {
        return TimeUnit.NANOSECONDS.toMillis(Math.max(0, now - nanoTime));
    }

    private static @Nullable Double millis(OptionalLong nanos) {
        return nanos.isPresent() ? Math.round(nanos.getAsLong() / 1e3) / 1e3 : null;
    }
}
