package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.ValidatorSet;

/** The most bytes that peers can make one replica take in or hold. All follow from genesis. */
public final class Bounds {
    /** Votes up to this far past the horizon are always taken, since progress may need any of them. */
    public static final int DUE_SLOTS = 2 * Window.SLOTS;

    /** For the votes beyond those, of all peers together. */
    public static final long EARLY_VOTE_BYTES = 16 << 20;

    /** For the datagrams of runs that have not begun here, of all peers together. */
    public static final long EARLY_MESSAGE_BYTES = 8 << 20;

    /** A byzantine window at its fullest, and the first three blocks of the next leader. */
    private static final int SLOTS_OF_SHREDS = 6;

    /** Five messages with their paths, and two batch signatures, of the longest kinds. */
    private static final int PROOF_BYTES_PER_VALIDATOR = 24 << 10;

    private static final int PROOF_HEADER_BYTES = 1 << 20;

    /** A batch has its identity signature, and at most one short public key for each kind and slot. */
    private static final int BATCH_HEAD_BYTES = 16 << 10;

    private static final int BATCH_BYTES_PER_SLOT = 32 * Kind.ALL.size();

    /** Seven of NotarFallback, and one of each other type. */
    private static final int CERTIFICATES_PER_SLOT = 11;

    private final Parameters parameters;
    private final int validators;
    private final long longestMessage;

    /** For one validator's messages under all its keys of a slot, and a slice's signature. */
    private final long messagesOfSlot;

    public Bounds(Parameters parameters) {
        this.parameters = parameters;
        this.validators = parameters.validators().size();
        this.longestMessage = Footprint.ofMessage(Signed.MAX_SIGNATURE_BYTES, true, validators);
        this.messagesOfSlot = Kind.ALL.stream()
                .mapToLong(kind -> (kind == Kind.SLICE ? 1 : kind.allowance())
                        * Footprint.ofMessage(Signed.MAX_SIGNATURE_BYTES, kind.namesHash(), validators))
                .sum();
    }

    /** Returns a validator's part of a budget: half of it is shared equally, and half by stake. */
    public long shareOf(long budget, int validator) {
        ValidatorSet all = parameters.validators();
        return (long) (budget / 2.0 * (1.0 / validators + (double) all.stakeOf(validator) / all.totalStake()));
    }

    /** Returns the room for shreds and slices that make no block yet. */
    public long shreds() {
        return (long) SLOTS_OF_SHREDS * parameters.maxSlices() * Shred.PER_SLICE * Footprint.SHRED;
    }

    public long keyBatch() {
        return BATCH_HEAD_BYTES + (long) BATCH_BYTES_PER_SLOT * parameters.batchSlots();
    }

    public long rootProof() {
        return PROOF_HEADER_BYTES + (long) PROOF_BYTES_PER_VALIDATOR * validators;
    }

    /** Returns the most that a replica holds while its horizon is this many slots past its root. */
    public Holdings holdings(long span) {
        long liveSlots = span + Parameters.LOOK_AHEAD + 1;
        long batches = 3 + (liveSlots + DUE_SLOTS) / parameters.batchSlots();
        return new Holdings(
                shreds(),
                (span + DUE_SLOTS + 1) * validators * messagesOfSlot + liveSlots * Footprint.ofSlot(validators),
                // A peer's last message may pass its share, and a slice's signature waits outside it.
                EARLY_VOTE_BYTES + (validators + Parameters.LOOK_AHEAD) * longestMessage,
                parameters.sendsCertificates()
                        ? liveSlots
                                * CERTIFICATES_PER_SLOT
                                * Footprint.ofCertificate((long) validators * Signed.MAX_SIGNATURE_BYTES, validators)
                        : 0,
                batches * validators * keyBatch(),
                // Beside Rotor's block, a slot can have three that are safe to notarize and seven that are certified.
                (Recovered.MAX_HEADERS + liveSlots) * 11 * Footprint.HEADER,
                rootProof());
    }
}
