package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.Audience;
import dev.afterglow.consensus.core.Effect;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;

/** What consensus tells the mempool. Calls come on the consensus thread, and must return at once. */
public interface MempoolPort {
    /** This node has entered a run at this final block. Its leaders are now those of these members. */
    void onEntered(Audience members, BlockId start);

    /** This node now holds a block. Its leader signed it, and that is all that speaks for it. */
    void onHeld(Block block);

    /** Consensus has got so far that this slot's leader may be filling its block. Slots may repeat, or come late. */
    void onReached(long slot);

    /** As {@link #onReached}, and the slot's block will probably build on this parent: it has votes, or is ready. */
    void onFavoured(long slot, BlockId parent);

    /** Passes on the part of an effect that concerns a mempool. The node and the fault search share this. */
    static void tell(MempoolPort mempool, Effect effect) {
        if (effect instanceof Effect.StoreBlock stored) {
            mempool.onHeld(stored.block());
        } else if (effect instanceof Effect.Journal entry && entry.statement().kind() == Kind.NOTAR) {
            mempool.onFavoured(entry.statement().slot() + 1, entry.statement().block());
        } else if (effect instanceof Effect.Entered entered) {
            mempool.onEntered(entered.members(), entered.start());
        } else if (effect instanceof Effect.ParentReady ready) {
            mempool.onFavoured(ready.slot(), ready.parent());
        } else if (effect instanceof Effect.Certified certified) {
            Certificate certificate = certified.certificate();
            if (certificate.type() == Certificate.Type.NOTAR) {
                mempool.onFavoured(certificate.slot() + 1, certificate.block());
            } else {
                mempool.onReached(certificate.slot() + 1);
            }
        }
    }
}
