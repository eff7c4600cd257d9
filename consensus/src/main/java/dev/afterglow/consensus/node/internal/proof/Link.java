package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.MalformedException;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last-block checkpoint that first names a new set, with that set. This is how nodes keep and exchange it. */
public record Link(SignedCheckpoint signed, Roster newSet) {
    public Link {
        if (!newSet.hash().equals(newSetOf(signed.body()))) {
            throw new MalformedException("the checkpoint of slot " + signed.slot() + " is not the link for " + newSet);
        }
    }

    /** Tells whether a checkpoint fixes another set than the one before it. */
    public static boolean isLink(Checkpoint checkpoint) {
        return newSetOf(checkpoint) != null;
    }

    /** Returns the hash of the set that a checkpoint is the link for, or null if it is no link. */
    public static @Nullable Hash newSetOf(Checkpoint checkpoint) {
        List<Hash> sets = checkpoint.sets();
        return checkpoint.endsEpoch() && !sets.get(2).equals(sets.get(1)) ? sets.get(2) : null;
    }

    public static Link read(ByteReader in) {
        return new Link(SignedCheckpoint.read(in), Roster.read(in));
    }

    public void write(ByteWriter out) {
        signed.write(out);
        newSet.write(out);
    }

    public long slot() {
        return signed.slot();
    }
}
