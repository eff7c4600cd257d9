package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.function.Function;

/** This node's identity, as it signs checkpoints. It signs only what its own execution made. */
final class OwnKey {
    private final PublicIdentity identity;
    private final Function<Checkpoint, byte[]> signer;

    OwnKey(Identity identity) {
        this.identity = identity.publicIdentity();
        this.signer = Endorsement.signerOf(identity);
    }

    /** Returns this node's number in a set, or {@link Roster#ABSENT}. */
    int numberIn(Roster set) {
        return set.numberOf(identity);
    }

    boolean isIn(Roster set) {
        return numberIn(set) != Roster.ABSENT;
    }

    /** Signs a checkpoint of an epoch that this node was a member of. */
    Signature sign(Executed own) {
        return new Signature(own.body(), new Endorsement(numberIn(own.signers()), signer.apply(own.body())));
    }
}
