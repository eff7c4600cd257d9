package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;

/** A checkpoint with signatures on it. {@link Trust} says whether they prove it. */
public record SignedCheckpoint(Checkpoint body, List<Endorsement> signatures) {
    private static final int VERSION = 1;

    public SignedCheckpoint {
        signatures = List.copyOf(signatures);
    }

    public static SignedCheckpoint read(ByteReader in) {
        int version = in.u8();
        if (version != VERSION) {
            throw new MalformedException(
                    "a signed checkpoint of version " + version + "; this release knows " + VERSION);
        }
        return new SignedCheckpoint(Checkpoint.read(in), in.list(Roster.MOST_MEMBERS, Endorsement::read));
    }

    public void write(ByteWriter out) {
        body.write(out.u8(VERSION));
        out.list(signatures, Endorsement::write);
    }

    public long slot() {
        return body.slot();
    }

    /** Checks every signature, and nothing else. */
    public void checkSignatures(Roster signers) throws InvalidProofException {
        for (Endorsement endorsement : signatures) {
            if (!endorsement.holds(body, signers)) {
                throw new InvalidProofException("wrong signer or signature: validator " + endorsement.signer()
                        + " did not sign the checkpoint of slot " + slot());
            }
        }
    }

    /** Returns the stake of the signers, each once, if they are all members of this set. */
    public long stakeIn(Roster set) {
        return signatures.stream()
                .mapToInt(Endorsement::signer)
                .distinct()
                .mapToLong(set.stakes()::stakeOf)
                .sum();
    }
}
