package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.Sets;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads this node's checkpoints from its state, and finds the sets that each names. */
final class ExecutedCheckpoints implements OwnCheckpoints {
    private final BlockExecutor executor;
    private final ChainRules rules;

    ExecutedCheckpoints(BlockExecutor executor) {
        this.executor = executor;
        this.rules = executor.spec().rules();
    }

    @Override
    public @Nullable Executed from(long slot) {
        Checkpoint last = executor.lastCheckpoint();
        Checkpoint body = last == null || last.slot() < slot ? null : executor.checkpointAtOrAfter(slot);
        if (body == null) {
            return null;
        }
        List<Roster> sets = new ArrayList<>();
        for (Hash hash : body.sets()) {
            Roster set = find(hash, body, sets.size());
            // Only while a snapshot takes the place of the state, after which the next checkpoint is that snapshot's.
            if (set == null || !set.hash().equals(hash)) {
                return null;
            }
            sets.add(set);
        }
        return new Executed(body, sets);
    }

    @Override
    public boolean reachesBackTo(long slot) {
        return executor.firstSlot() <= slot + 1;
    }

    /** Returns the set that serves so many runs after a checkpoint's own. */
    private @Nullable Roster find(Hash hash, Checkpoint body, int runsAfter) {
        Sets now = executor.sets();
        for (Roster atHand : List.of(now.current(), now.next())) {
            if (atHand.hash().equals(hash)) {
                return atHand;
            }
        }
        long epoch = body.epoch();
        for (int run = 0; run < runsAfter; run++) {
            Checkpoint end = executor.checkpointAtOrAfter(rules.endSlot(epoch));
            if (end == null) {
                return null;
            }
            epoch = rules.epochAfter(end.slot());
        }
        return executor.rosterOf(epoch);
    }
}
