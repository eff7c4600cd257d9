package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Stored;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.ChainRules;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Which run a node is in, and the proofs that brought it there.
 *
 * <p>Invariant: the epoch only rises, and only on a proof that is durable. A restart therefore finds it again, and the
 * journal may forget the runs before it.
 */
final class Position {
    private final ChainRules rules;

    /** Proofs that wait for the chain store's sync, each into a later run than the one before. */
    private final Deque<FinalityProof> unsynced = new ArrayDeque<>();

    private long epoch;

    /** The handover into this epoch's run, or a root proof within it. The first run needs neither. */
    private @Nullable FinalityProof entry;

    private @Nullable FinalityProof handover;

    Position(ChainRules rules, Stored stored) {
        this.rules = rules;
        this.handover = stored.handover();
        Stored.Journal journal = stored.journal();
        // A floor above both proofs means that the ledger was replaced. The node then needs a peer's proof.
        epoch = journal == null ? 0 : journal.floor().epoch();
        resumeFrom(stored.handover());
        resumeFrom(stored.root());
    }

    /** A root may be a block that no one has yet, so only a handover comes with its block's header. */
    static boolean isHandover(FinalityProof proof) {
        return proof.header() != null;
    }

    long epoch() {
        return epoch;
    }

    @Nullable
    FinalityProof entry() {
        return entry;
    }

    /** Returns the latest durable handover. */
    @Nullable
    FinalityProof handover() {
        return handover;
    }

    /** Returns the epoch whose handover leads into this node's, if it holds that. */
    long offeredHandover() {
        return handover != null && runAfter(handover) == epoch ? handover.epoch() : StreamMessage.Announce.NONE;
    }

    /** Returns the run that a handover or a root proof lets a node enter. */
    long runAfter(FinalityProof proof) {
        return isHandover(proof) ? rules.epochAfter(proof.block().slot()) : proof.epoch();
    }

    /** Tells whether a way into this run would be news. */
    boolean isAdvancedBy(long run) {
        FinalityProof latest = unsynced.peekLast();
        if (latest != null) {
            return run > runAfter(latest);
        }
        return run > epoch || (run == epoch && !canBegin());
    }

    /** Tells whether the node has a place to begin this epoch's run at, and is not about to leave it. */
    boolean canBegin() {
        return unsynced.isEmpty() && (entry != null || epoch == 0);
    }

    void onStored(FinalityProof proof) {
        unsynced.add(proof);
    }

    /** Moves on by the oldest proof that was stored, and returns it. */
    FinalityProof onSynced() {
        FinalityProof proof = unsynced.remove();
        epoch = runAfter(proof);
        entry = proof;
        if (isHandover(proof)) {
            handover = proof;
        }
        return proof;
    }

    private void resumeFrom(@Nullable FinalityProof proof) {
        if (proof != null && runAfter(proof) >= epoch) {
            epoch = runAfter(proof);
            entry = proof;
        }
    }
}
