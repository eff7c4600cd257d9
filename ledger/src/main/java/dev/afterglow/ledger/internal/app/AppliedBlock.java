package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.events.LoggedEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block that has been executed and stored.
 *
 * @param outcomes one for each of its transactions, in order
 * @param events all of the block's, in order
 * @param checkpoint null unless it is a checkpoint block
 * @param sets the validator sets after the block; null only in a model of execution
 */
public record AppliedBlock(
        Block block,
        Hash stateHash,
        List<Outcome> outcomes,
        BlockFacts facts,
        List<LoggedEvent> events,
        @Nullable Checkpoint checkpoint,
        @Nullable Sets sets) {
    /**
     * What happened at one place in the block.
     *
     * @param replay whether the transaction was already spent; it then fails here, and its stored receipt stands
     */
    public record Outcome(Hash id, Receipt receipt, boolean replay) {}

    /** For a model of execution, which has outcomes only. */
    public AppliedBlock(Block block, Hash stateHash, List<Outcome> outcomes) {
        this(block, stateHash, outcomes, new BlockFacts(0, 0, 0), List.of(), null, null);
    }
}
