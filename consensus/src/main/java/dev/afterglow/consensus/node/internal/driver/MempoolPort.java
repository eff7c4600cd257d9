package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.ledger.internal.chain.Block;

/** What consensus tells the mempool. Calls come on the consensus thread, and must return at once. */
public interface MempoolPort {
    /** This node now holds a block. Its leader signed it, and that is all that speaks for it. */
    void onHeld(Block block);

    /** Consensus has got so far that this slot's leader may be filling its block. Slots may repeat, or come late. */
    void onReached(long slot);

    /** Passes on the part of an effect that concerns a mempool. The node and the fault search share this. */
    static void tell(MempoolPort mempool, Effect effect) {
        if (effect instanceof Effect.StoreBlock stored) {
            mempool.onHeld(stored.block());
        } else if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.NOTAR) {
            mempool.onReached(entry.statement().slot() + 1);
        } else if (effect instanceof Effect.ParentReady ready) {
            mempool.onReached(ready.slot());
        } else if (effect instanceof Effect.Certified certified) {
            mempool.onReached(certified.certificate().slot() + 1);
        }
    }
}
