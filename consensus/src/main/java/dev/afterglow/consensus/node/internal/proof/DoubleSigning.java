package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;

/**
 * Evidence that one validator signed two different checkpoints for one slot.
 *
 * @param epoch the one whose set gives the validator its number; a false checkpoint may name any
 */
public record DoubleSigning(
        long epoch, int validator, Checkpoint first, byte[] firstSignature, Checkpoint second, byte[] secondSignature) {
    public static DoubleSigning read(ByteReader in) {
        return new DoubleSigning(
                in.slot(),
                in.count(Roster.MOST_MEMBERS - 1),
                Checkpoint.read(in),
                in.bytes(Endorsement.SIGNATURE_BYTES),
                Checkpoint.read(in),
                in.bytes(Endorsement.SIGNATURE_BYTES));
    }

    public void write(ByteWriter out) {
        first.write(out.varint(epoch).varint(validator));
        second.write(out.bytes(firstSignature));
        out.bytes(secondSignature);
    }

    public long slot() {
        return first.slot();
    }

    /** Checks it against the set of its epoch. */
    public void check(Hash network, Roster set) throws InvalidProofException {
        if (!first.network().equals(network) || !second.network().equals(network)) {
            throw new InvalidProofException("wrong network: a checkpoint in it is not for " + network);
        }
        if (first.slot() != second.slot() || first.equals(second)) {
            throw new InvalidProofException("the checkpoints do not conflict: they are the same, or for two slots");
        }
        new SignedCheckpoint(first, List.of(new Endorsement(validator, firstSignature))).checkSignatures(set);
        new SignedCheckpoint(second, List.of(new Endorsement(validator, secondSignature))).checkSignatures(set);
    }
}
