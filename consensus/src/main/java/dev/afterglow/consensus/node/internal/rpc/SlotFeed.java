package dev.afterglow.consensus.node.internal.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.util.function.Consumer;

/** Tells of each executed block. */
final class SlotFeed implements Subscriptions.Feed {
    private static final int BLOCKS_A_TURN = 16;

    private final Backend backend;

    /** Whether the client named no slot. It then never hears of pruning, and a socket has only one such feed. */
    private final boolean live;

    private long next;

    SlotFeed(Backend backend, Call call) {
        Field from = call.options("fromSlot").get("fromSlot");
        this.backend = backend;
        this.live = !from.isPresent();
        this.next = live ? backend.executor().appliedSlot() + 1 : Math.max(1, from.slot());
        if (!live) backend.requireHeld(next);
    }

    @Override
    public Subscriptions.Progress sendSome(Consumer<JsonNode> results) {
        ChainStore chain = backend.node().chain();
        for (int sent = 0; sent < BLOCKS_A_TURN; sent++) {
            if (live) next = Math.max(next, chain.firstSlot());
            Block block = chain.nextCommitted(next - 1);
            if (!live) backend.requireHeld(next);
            Hash stateHash = block == null ? null : backend.executor().stateHash(block.slot());
            if (block == null || stateHash == null) return Subscriptions.Progress.UP_TO_DATE;
            results.accept(backend.describe(block.header())
                    .put("transactions", block.transactions().size())
                    .put("stateHash", stateHash.toString()));
            next = block.slot() + 1;
            // A full block is enough for one turn at the disk.
            if (block.transactions().size() > BLOCKS_A_TURN) break;
        }
        return Subscriptions.Progress.MORE;
    }

    @Override
    public boolean equals(Object other) {
        return other == this || (other instanceof SlotFeed feed && live && feed.live);
    }

    @Override
    public int hashCode() {
        return Boolean.hashCode(live);
    }
}
