package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One node's signing keys and what it knows of others' public keys. Every call is pure computation. */
public interface Keys extends AttestationVerifier {
    /** Signs with the statement's one-time key. The core asks only after the journal is synced and the batch is made. */
    byte[] sign(Statement statement);

    /** Tells whether this is our own valid signature, whichever batches have been made. */
    boolean recognizes(Signed message);

    /** Tells whether the batch with this validator's keys for this slot is held. */
    boolean holds(int validator, long slot);

    /** Checks a batch that is not held yet, ours too, and keeps it; false if it is not what it claims to be. */
    boolean accept(KeyBatch batch);

    @Nullable
    KeyBatch batch(int validator, long index);

    /** Verifies messages whose batches are held. */
    boolean[] verify(List<Signed> messages);

    /** Returns how much content fits in a slice beside the signature. */
    default int sliceContentBytes() {
        return Slice.MAX_CONTENT_BYTES;
    }

    /** Tells whether {@link #verify} checks votes by their sum, with the consequence that {@link Bisection} states. */
    default boolean verifiesAsOne() {
        return false;
    }

    /** Returns the signature of a certificate of these verified votes. Asked only where certificates travel whole. */
    default byte[] aggregate(List<Signed> votes) {
        throw new AssertionError("these keys make no certificates");
    }

    /** Returns roughly how long a signature on a hash takes to verify; 0 if that is not worth putting off. */
    default long nanosPerVerification() {
        return 0;
    }

    /** Adds what others need to check a verified message whose batch is still held. */
    Attested attest(Signed message);

    void forgetBelow(long slot);
}
