package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;

/**
 * The set of an epoch that has a run, and that of the run after it. The pending set has no place here, as it confers no
 * trust.
 *
 * @param executed whether this node's execution has reached the epoch, as opposed to a checkpoint telling of it
 */
public record FixedSets(long epoch, Roster current, Roster next, boolean executed) {
    public static FixedSets of(Sets sets) {
        return new FixedSets(sets.epoch(), sets.current(), sets.next(), true);
    }

    /** Returns the sets of the epoch that execution is in, after those of the epoch before if they are known. */
    public static List<FixedSets> latestOf(BlockExecutor executor) {
        Sets sets = executor.sets();
        // An overshoot leaves numbers without a run. The set that served last is then named for them, and does no harm.
        Roster previous = sets.epoch() == 0 ? null : executor.rosterOf(sets.epoch() - 1);
        return previous == null
                ? List.of(of(sets))
                : List.of(new FixedSets(sets.epoch() - 1, previous, sets.current(), false), of(sets));
    }

    /** Returns what a proven checkpoint says, given the sets that it names. */
    public static List<FixedSets> provenBy(Checkpoint checkpoint, List<Roster> sets, ChainRules rules) {
        FixedSets own = new FixedSets(checkpoint.epoch(), sets.get(0), sets.get(1), false);
        return checkpoint.endsEpoch()
                ? List.of(own, new FixedSets(rules.epochAfter(checkpoint.slot()), sets.get(1), sets.get(2), false))
                : List.of(own);
    }
}
