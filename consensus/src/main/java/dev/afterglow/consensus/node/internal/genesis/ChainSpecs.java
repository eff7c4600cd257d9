package dev.afterglow.consensus.node.internal.genesis;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.ledger.internal.app.ChainSpec;

/** Tells execution, which cannot see consensus, what it needs of a genesis. */
public final class ChainSpecs {
    private ChainSpecs() {}

    /** The result refuses all evidence, until a node gives it a checker. */
    public static ChainSpec of(Genesis genesis) {
        return new ChainSpec(
                genesis.networkId(),
                genesis.rules(),
                genesis.roster(),
                genesis.tuning().slotMillis(),
                (epoch, set, slot) -> new Schedule(set.stakes(), genesis.scheduleSeed(epoch, set)).leader(slot));
    }
}
