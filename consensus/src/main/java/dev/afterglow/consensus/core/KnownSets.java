package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Membership;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The validator sets that execution or a proven checkpoint has fixed, for the latest few epochs. */
final class KnownSets {
    private static final int MOST_EPOCHS = 8;

    private final NavigableMap<Long, Event.SetsKnown> byEpoch = new TreeMap<>();

    /** The latest run that is known to have ended, and the one after it. Their numbers may lie far apart. */
    private long ended = -1;

    private long following = -1;

    void add(Event.SetsKnown sets) {
        byEpoch.putIfAbsent(sets.epoch(), sets);
        if (byEpoch.size() > MOST_EPOCHS) {
            byEpoch.pollFirstEntry();
        }
    }

    void onHandover(long from, long to) {
        ended = from;
        following = to;
    }

    /** Returns the latest epoch whose own and next sets are known, or -1. */
    long latest() {
        return byEpoch.isEmpty() ? -1 : byEpoch.lastKey();
    }

    /** Returns the set that an epoch has, if it has a run at all; null if that is not known. */
    @Nullable
    Membership of(long epoch) {
        Event.SetsKnown own = byEpoch.get(epoch);
        if (own != null) {
            return own.current();
        }
        Event.SetsKnown before = byEpoch.get(epoch == following ? ended : epoch - 1);
        return before == null ? null : before.next();
    }
}
