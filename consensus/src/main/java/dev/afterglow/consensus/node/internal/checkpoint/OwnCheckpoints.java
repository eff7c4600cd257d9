package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The checkpoints that this node's own execution has made. */
interface OwnCheckpoints {
    /** A checkpoint with the sets that it names, in its order. */
    record Executed(Checkpoint body, List<Roster> sets) {
        Roster signers() {
            return sets.get(0);
        }

        long slot() {
            return body.slot();
        }
    }

    /** Returns the first that is held at or after a slot, or null if execution has not got there. */
    @Nullable
    Executed from(long slot);

    /** Tells whether every checkpoint from this slot on is held. */
    boolean reachesBackTo(long slot);

    default @Nullable Executed at(long slot) {
        Executed first = from(slot);
        return first != null && first.slot() == slot ? first : null;
    }
}
