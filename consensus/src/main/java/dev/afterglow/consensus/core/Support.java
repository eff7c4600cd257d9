package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.StakeTally;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;

/**
 * The stake behind one claim in one slot, such as "notar or notar-fallback for block b". It knows no threshold: messages
 * wait unverified until its owner asks for some stake to be verified. Then the largest validators go first, and no
 * more of them than it takes.
 *
 * <p>Invariant: {@code verified} holds only validators whose message was verified, and none of them is waiting.
 */
final class Support {
    final StakeTally verified;

    private final ValidatorSet validators;
    private final SlotMessages messages;
    private final List<Kind> kinds;
    private final Hash hash;

    /** By rank, so that iteration is in order of stake. */
    private final BitSet waiting = new BitSet();

    private long waitingStake;

    Support(ValidatorSet validators, SlotMessages messages, Hash hash, Kind... kinds) {
        this.verified = new StakeTally(validators);
        this.validators = validators;
        this.messages = messages;
        this.kinds = List.of(kinds);
        this.hash = hash;
    }

    /** Notes that this validator has a fitting message in the slot. */
    void claim(int validator) {
        int rank = validators.rankOf(validator);
        if (!waiting.get(rank) && !verified.contains(validator)) {
            waiting.set(rank);
            waitingStake += validators.stakeOf(validator);
        }
    }

    long verifiedStake() {
        return verified.stake();
    }

    /** Returns the stake if all unverified messages turn out valid. It decides only whether to verify. */
    long possibleStake() {
        return verified.stake() + waitingStake;
    }

    /** Verifies until this stake is verified, or can no longer be. */
    void verifyUpTo(long stake) {
        while (isUndecided(stake)) {
            verifyLargest(stake - verified.stake());
        }
    }

    /** Like {@link #verifyUpTo(long)}, but does nothing rather than verify more than this many signatures on a hash. */
    void verifyUpTo(long stake, long mostSignatures) {
        if (isUndecided(stake) && !(mostSignatures < validators.size() && needsMoreThan(mostSignatures, stake))) {
            verifyUpTo(stake);
        }
    }

    void verifyAll() {
        if (waitingStake > 0) {
            verifyLargest(waitingStake);
        }
    }

    /** Adds the verified messages of the fewest validators that hold this stake, which must have been reached. */
    void prove(long stake, Collection<Signed> to) {
        long missing = stake;
        for (int rank = 0; rank < validators.size() && missing > 0; rank++) {
            int validator = validators.atRank(rank);
            // It may have been verified for another claim, even after this one gave up on a forgery of its signer.
            Signed message = messages.find(validator, kinds, hash);
            if (message != null && messages.isValid(message)) {
                messages.addWithReferent(message, to);
                missing -= validators.stakeOf(validator);
            }
        }
        if (missing > 0) {
            throw new AssertionError("no proof of " + kinds + " for " + hash);
        }
    }

    /** Adds every fitting message that has been found valid, for this claim or for another. */
    void proveAll(Collection<Signed> to) {
        for (Kind kind : kinds) {
            List<Kind> only = List.of(kind);
            for (int validator = 0; validator < validators.size(); validator++) {
                Signed message = messages.find(validator, only, hash);
                if (message != null && messages.isValid(message)) {
                    to.add(message);
                }
            }
        }
    }

    private boolean isUndecided(long stake) {
        return verified.stake() < stake && possibleStake() >= stake;
    }

    private boolean needsMoreThan(long signatures, long stake) {
        long needed = 0;
        long missing = stake - verified.stake();
        for (int rank = waiting.nextSetBit(0); rank >= 0 && missing > 0; rank = waiting.nextSetBit(rank + 1)) {
            int validator = validators.atRank(rank);
            missing -= validators.stakeOf(validator);
            Signed message = messages.find(validator, kinds, hash);
            if (message != null && messages.isCostly(message) && ++needed > signatures) {
                return true;
            }
        }
        return false;
    }

    /** Verifies, in one batch, the largest waiting validators that together hold this stake. */
    private void verifyLargest(long stake) {
        List<Signed> backing = new ArrayList<>();
        List<Signed> batch = new ArrayList<>();
        long missing = stake;
        for (int rank = waiting.nextSetBit(0); rank >= 0 && missing > 0; rank = waiting.nextSetBit(rank + 1)) {
            int validator = validators.atRank(rank);
            waiting.clear(rank);
            waitingStake -= validators.stakeOf(validator);
            missing -= validators.stakeOf(validator);
            Signed message = messages.find(validator, kinds, hash);
            if (message != null) {
                backing.add(message);
                messages.addWithReferent(message, batch);
            }
        }
        messages.verify(batch);
        for (Signed message : backing) {
            if (messages.isValid(message)) {
                verified.add(message.signer());
            }
        }
    }
}
