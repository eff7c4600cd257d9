package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tree.KeyProof;
import dev.afterglow.ledger.internal.tree.ListTree;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a proof in JSON says, read but not checked. */
public sealed interface Claim {
    Hash network();

    /** Returns the links that come with it, in order. */
    List<Witnessed> links();

    /** A claim that rests on what validators signed in one epoch. */
    sealed interface InEpoch extends Claim {
        /** Returns null in a version 1 network. */
        @Nullable
        Epoch epoch();

        @Override
        default List<Witnessed> links() {
            Epoch epoch = epoch();
            return epoch == null ? List.of() : epoch.links();
        }
    }

    /** A claim that rests on a root in a checkpoint. */
    sealed interface UnderRoot extends Claim {
        Certified basis();

        @Override
        default Hash network() {
            return basis().network();
        }

        @Override
        default List<Witnessed> links() {
            return basis().links();
        }
    }

    /** A signed checkpoint together with the set that signed it. */
    record Witnessed(SignedCheckpoint signed, Roster signers) {}

    /** The epoch in which votes were cast, its set, and the links that lead to that set. */
    record Epoch(long number, Roster set, List<Witnessed> links) {}

    /**
     * A block is final.
     *
     * @param epoch that of the certified block; null in a version 1 network
     * @param headers the block's own, then its descendants' up to the one that is certified
     * @param certificates in place of the messages, where certificates travel whole
     */
    record Final(
            Hash network,
            @Nullable Epoch epoch,
            BlockId block,
            List<BlockHeader> headers,
            List<Attested> messages,
            List<SignedCertificate> certificates)
            implements InEpoch {}

    /**
     * A validator cast conflicting votes in a slot.
     *
     * @param epoch null in a version 1 network
     * @param compact what came with it as its {@link CompactEvidence}, if anything did
     */
    record Misbehaviour(
            Hash network, @Nullable Epoch epoch, int validator, long slot, Evidence evidence, byte @Nullable [] compact)
            implements InEpoch {}

    /** A validator signed two checkpoints for one slot. */
    record TwoCheckpoints(Hash network, Epoch epoch, DoubleSigning evidence, byte @Nullable [] compact)
            implements InEpoch {}

    /**
     * A checkpoint is true: either it is signed, or a later one is, which vouches for it through the hashes between.
     *
     * @param earlier the checkpoints before the signed one, each the previous of the one before it in this list
     */
    record Certified(Hash network, List<Witnessed> links, Witnessed checkpoint, List<Checkpoint> earlier)
            implements Claim {
        /** Returns the checkpoint that the claim is about. */
        public Checkpoint subject() {
            return earlier.isEmpty() ? checkpoint.signed().body() : earlier.get(earlier.size() - 1);
        }
    }

    /** At a checkpoint, one of the application's keys had this value, or with null had none. */
    record Value(Certified basis, byte[] key, byte @Nullable [] value, KeyProof path) implements UnderRoot {}

    /** A transaction earned this receipt, in a block that a checkpoint covers. No proof covers a receipt's reason. */
    record Outcome(Certified basis, Hash id, Receipt receipt, ListTree.Proof path) implements UnderRoot {}
}
