package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Prepares the runs that this node is about to vote in. A number that an overshoot skips is prepared in vain. */
final class Preparations {
    private final Scope scope;
    private final NavigableMap<Long, Preparation> byEpoch = new TreeMap<>();

    Preparations(Scope scope) {
        this.scope = scope;
    }

    void prepare(long epoch, Membership set) {
        if (set.self() != Membership.NONE) {
            byEpoch.computeIfAbsent(epoch, absent -> make(epoch, set));
        }
    }

    @Nullable
    Preparation of(long epoch) {
        return byEpoch.get(epoch);
    }

    /** Hands over a run's preparation, which is made now if it was not before. */
    Preparation take(long epoch, Membership set) {
        Preparation ready = byEpoch.remove(epoch);
        return ready != null ? ready : make(epoch, set);
    }

    void onProgress(long slot) {
        if (!byEpoch.isEmpty()) {
            byEpoch.values().forEach(preparation -> preparation.onProgress(slot));
        }
    }

    void forgetBelow(long epoch) {
        byEpoch.headMap(epoch).clear();
    }

    private Preparation make(long epoch, Membership set) {
        return new Preparation(set.setup(epoch), scope.clock, scope.outbox, set::linkOf);
    }
}
