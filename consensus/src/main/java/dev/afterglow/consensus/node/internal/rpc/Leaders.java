package dev.afterglow.consensus.node.internal.rpc;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds whose slot one is or was, in whichever epoch. For the reading thread. */
final class Leaders {
    private static final int CACHED_EPOCHS = 16;

    private final Backend backend;
    private final ChainStore chain;
    private final Map<Long, Schedule> schedules = new HashMap<>();

    Leaders(Backend backend) {
        this.backend = backend;
        this.chain = backend.node().chain();
    }

    /** Returns null for genesis, and while this node does not know the epoch's set. */
    @Nullable
    Integer of(long epoch, long slot) {
        Schedule schedule = slot == 0 ? null : scheduleOf(epoch);
        return schedule == null ? null : schedule.leader(slot);
    }

    /** Takes the first committed block at or after the slot, or null if there is none. */
    @Nullable
    Integer of(long slot, @Nullable BlockHeader next) {
        if (next == null) return of(backend.node().epoch().number(), slot);
        // An epoch keeps the rest of its last block's window.
        BlockHeader before = Window.of(slot) == Window.of(next.parent().slot()) && slot < next.slot()
                ? chain.header(next.parent())
                : null;
        return of(Objects.requireNonNullElse(before, next).epoch(), slot);
    }

    /** Returns the committed headers by slot, as far as it takes to cover so many slots from the first on. */
    NavigableMap<Long, BlockHeader> headersFrom(long first, int slots) {
        NavigableMap<Long, BlockHeader> headers = new TreeMap<>();
        chain.committedHeaders(first, Long.MAX_VALUE, slots).forEach(header -> headers.put(header.slot(), header));
        return headers;
    }

    @Nullable
    Integer among(NavigableMap<Long, BlockHeader> headers, long slot) {
        Map.Entry<Long, BlockHeader> next = headers.ceilingEntry(slot);
        return of(slot, next == null ? null : next.getValue());
    }

    private @Nullable Schedule scheduleOf(long epoch) {
        EpochView present = backend.node().epoch();
        if (epoch == present.number()) return present.parameters().schedule();
        if (schedules.size() > CACHED_EPOCHS) schedules.clear();
        return schedules.computeIfAbsent(epoch, absent -> {
            Roster set = backend.setOf(epoch);
            return set == null
                    ? null
                    : backend.node().genesis().parameters(epoch, set).schedule();
        });
    }
}
