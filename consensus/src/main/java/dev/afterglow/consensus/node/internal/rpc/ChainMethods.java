package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** The methods that read the committed chain. */
final class ChainMethods {

    /** There is no index by hash, so a search reads headers, and one call reads only so many. */
    private static final int SEARCHED_SLOTS = 10_000;

    private final Backend backend;
    private final Leaders leaders;
    private final ChainStore chain;

    /** Clients often ask for many transactions of one block, and reading it costs more than the rest. */
    private volatile @Nullable Block lastRead;

    ChainMethods(Backend backend, Leaders leaders) {
        this.leaders = leaders;
        this.backend = backend;
        this.chain = backend.node().chain();
    }

    void addTo(Dispatcher dispatcher) {
        dispatcher.addQuick(
                "getSlot", List.of(), call -> LongNode.valueOf(chain.tip().slot()));
        dispatcher.addRead("getBlock", List.of("slot", "options"), this::block);
        dispatcher.addRead("getBlockByHash", List.of("hash", "options"), this::blockByHash);
        dispatcher.addRead("getLeader", List.of("slot"), this::leader);
        dispatcher.addRead("getStateHash", List.of("slot"), call -> {
            long slot = call.get("slot").slot();
            Hash hash = backend.executor().stateHash(slot);
            if (hash == null) backend.requireHeld(slot);
            return hash == null ? NullNode.instance : TextNode.valueOf(hash.toString());
        });
    }

    @Nullable
    Block committed(long slot) {
        Block block = lastRead;
        if (block == null || block.slot() != slot) {
            block = chain.committed(slot);
            lastRead = block;
        }
        return block;
    }

    private JsonNode block(Call call) {
        boolean full = call.options("full").get("full").flag();
        long slot = call.get("slot").slot();
        Block block = committed(slot);
        backend.requireHeld(slot);
        return toJson(block, full);
    }

    private JsonNode blockByHash(Call call) {
        Hash hash = call.get("hash").hash();
        Field options = call.options("full", "toSlot");
        boolean full = options.get("full").flag();
        long last = options.get("toSlot").isPresent()
                ? options.get("toSlot").slot()
                : chain.tip().slot();
        return chain.committedHeaders(last - SEARCHED_SLOTS + 1, last, SEARCHED_SLOTS).stream()
                .filter(header -> header.id().hash().equals(hash))
                .findAny()
                .map(header -> toJson(committed(header.slot()), full))
                .orElse(NullNode.instance);
    }

    private JsonNode leader(Call call) {
        long slot = call.get("slot").slot();
        long endSlot =
                backend.node().genesis().rules().endSlot(backend.node().epoch().number());
        NavigableMap<Long, BlockHeader> next = leaders.headersFrom(slot, 1);
        backend.requireHeld(slot);
        Integer leader = next.isEmpty() && slot > endSlot ? null : leaders.among(next, slot);
        return leader == null ? NullNode.instance : IntNode.valueOf(leader);
    }

    private JsonNode toJson(@Nullable Block block, boolean full) {
        if (block == null) return NullNode.instance;
        ObjectNode json = backend.describe(block.header())
                .put("parentHash", block.parent().hash().toString())
                .put("leader", leaders.of(block.header().epoch(), block.slot()));
        return json.set(
                "transactions", StrictJson.streamedList(block.transactions().size(), index -> {
                    String id = block.transactionId(index).toString();
                    return full
                            ? StrictJson.object()
                                    .put("id", id)
                                    .put(
                                            "data",
                                            StrictJson.base64(
                                                    block.transactions().get(index)))
                            : TextNode.valueOf(id);
                }));
    }
}
