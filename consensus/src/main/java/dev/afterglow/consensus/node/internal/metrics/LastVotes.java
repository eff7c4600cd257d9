package dev.afterglow.consensus.node.internal.metrics;

import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The last vote or approval that came from each validator's link, verified or not. One thread writes, and any may read. */
public final class LastVotes {
    /** A vote's slot, and the {@link System#nanoTime} at which it came. */
    public record Vote(long slot, long nanoTime) {}

    /** Numbers mean something only within one set. */
    private record Table(Roster roster, AtomicReferenceArray<@Nullable Vote> votes) {}

    private volatile @Nullable Table table;

    /** Returns null if no vote has come since this set began to serve. */
    public @Nullable Vote of(Roster roster, int validator) {
        Table current = table;
        return current != null && current.roster().equals(roster)
                ? current.votes().get(validator)
                : null;
    }

    void onVote(Roster roster, int validator, long slot, long nanoTime) {
        Table current = table;
        if (current == null || !current.roster().equals(roster)) {
            current = new Table(roster, new AtomicReferenceArray<>(roster.size()));
            table = current;
        }
        if (validator < roster.size()) current.votes().lazySet(validator, new Vote(slot, nanoTime));
    }
}
