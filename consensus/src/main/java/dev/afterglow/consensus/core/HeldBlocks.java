package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The headers of the blocks in the chain store that still matter. Bodies stay on disk. */
final class HeldBlocks {
    private final NavigableMap<Long, Map<BlockId, BlockHeader>> slots = new TreeMap<>();

    /** Returns false if the block was held already. */
    boolean add(BlockId id, BlockHeader header) {
        return slots.computeIfAbsent(id.slot(), slot -> new LinkedHashMap<>()).putIfAbsent(id, header) == null;
    }

    @Nullable
    BlockHeader header(BlockId id) {
        return in(id.slot()).get(id);
    }

    /** Returns a slot's blocks in order of arrival. */
    Map<BlockId, BlockHeader> in(long slot) {
        return slots.getOrDefault(slot, Map.of());
    }

    /**
     * Forgets what is both committed and below the root. Uncommitted blocks below the root go only when there are too
     * many; if one of those is needed after all, it is fetched again.
     */
    void prune(long rootSlot, long committedSlot) {
        slots.headMap(Math.min(rootSlot, committedSlot + 1)).clear();
        while (slots.size() > Recovered.MAX_HEADERS && slots.firstKey() < rootSlot) {
            slots.pollFirstEntry();
        }
    }

    /** Forgets the blocks of all other epochs above a slot. */
    void keepOnlyEpochAbove(long slot, long epoch) {
        Collection<Map<BlockId, BlockHeader>> above = slots.tailMap(slot, false).values();
        above.forEach(held -> held.values().removeIf(header -> header.epoch() != epoch));
        above.removeIf(Map::isEmpty);
    }

    /** Returns the slots that have blocks, lowest first. */
    List<Long> slots() {
        return List.copyOf(slots.keySet());
    }

    long heldBytes() {
        long headers = 0;
        for (Map<BlockId, BlockHeader> slot : slots.values()) {
            headers += slot.size();
        }
        return headers * Footprint.HEADER;
    }

    int liveSlots() {
        return slots.size();
    }
}
