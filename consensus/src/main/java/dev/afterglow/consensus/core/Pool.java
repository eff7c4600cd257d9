package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Footprint;
import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The votes, approvals and certificates of every slot from the root on. */
final class Pool {
    private static final int VERIFICATIONS_BETWEEN_RETRIES = 8;

    private final Context context;
    private final NavigableMap<Long, SlotPool> slots = new TreeMap<>();
    private final NavigableSet<Long> changed = new TreeSet<>();
    private final NavigableSet<Long> putOff = new TreeSet<>();
    private final Queue<Effect.Certified> raised = new ArrayDeque<>();
    private final List<Signed> toVerifyAhead = new ArrayList<>();
    private final long leastStakeVerifiedAhead;

    /** Each validator's highest message from the slots that are gone, to show it if it restarts. */
    private final @Nullable Signed[] highestPruned;

    private @Nullable SlotPool latest;
    private long nextRetry = Scope.NEVER;

    Pool(Context context, Fraction verifyAhead) {
        this.context = context;
        this.highestPruned = new Signed[context.validators.size()];
        this.leastStakeVerifiedAhead = smallestAmongLargest(context.validators, verifyAhead);
    }

    /** Takes a message of a live slot, from its signer, whose keys are held. Returns whether it was kept. */
    boolean add(Signed message) {
        SlotPool slot = slot(message.slot());
        if (!slot.messages.add(message)) {
            return false;
        }
        if (slot.count(message) && !putOff.contains(slot.slot)) {
            changed.add(slot.slot);
        }
        if (message.kind() == Kind.NOTAR
                && context.validators.stakeOf(message.signer()) >= leastStakeVerifiedAhead
                && awaitsNotarVotes(slot)) {
            toVerifyAhead.add(message);
        }
        return true;
    }

    /** Advances the certificates of the lowest slot that has changed, and returns that slot; -1 if there is none. */
    long advanceChangedSlot() {
        Long slot = changed.pollFirst();
        if (slot == null) {
            return -1;
        }
        if (slot(slot).advance(raised)) {
            putOff.add(slot);
            context.fired(Rule.VERIFICATION_PUT_OFF, slot);
            long pause = VERIFICATIONS_BETWEEN_RETRIES * context.keys.nanosPerVerification();
            nextRetry = Math.min(nextRetry, context.wakeAt(context.now() + pause));
        }
        return slot;
    }

    /** Has the slots looked at again whose verification was put off. */
    void tick() {
        if (context.isDue(nextRetry)) {
            nextRetry = Scope.NEVER;
            changed.addAll(putOff);
            putOff.clear();
        }
    }

    Effect.@Nullable Certified pollRaised() {
        return raised.poll();
    }

    /** Verifies the large validators' notar votes now, so that little is left to do when the quorum is complete. */
    void verifyAhead() {
        for (int from = 0, to = 0; from < toVerifyAhead.size(); from = to) {
            long number = toVerifyAhead.get(from).slot();
            while (to < toVerifyAhead.size() && toVerifyAhead.get(to).slot() == number) {
                to++;
            }
            SlotPool slot = slots.get(number);
            if (slot != null && awaitsNotarVotes(slot)) {
                slot.messages.verify(toVerifyAhead.subList(from, to));
            }
        }
        toVerifyAhead.clear();
    }

    /** Raises a certificate on the strength of a proof, or of genesis. */
    void install(Certificate certificate, Strength strength) {
        state(certificate).raiseTo(strength, raised);
        if (certificate.type() == Certificate.Type.NOTAR) {
            install(Certificate.of(Certificate.Type.NOTAR_FALLBACK, certificate.block()), strength);
        }
    }

    /** Tells whether the certificate of this type for this block, or its slot, is at least this strong. */
    boolean holds(Strength strength, Certificate.Type type, BlockId block) {
        SlotPool slot = slots.get(block.slot());
        return slot != null && slot.state(type, block.hash()).strength().compareTo(strength) >= 0;
    }

    CertificateState state(Certificate certificate) {
        return slot(certificate.slot()).state(certificate.type(), certificate.hash());
    }

    SlotPool slot(long number) {
        if (latest == null || latest.slot != number) {
            if (number < context.root().slot()) {
                throw new AssertionError("slot " + number + " is below the root " + context.root());
            }
            latest = slots.computeIfAbsent(number, absent -> new SlotPool(context, absent));
        }
        return latest;
    }

    /** Takes a message of a slot that is gone, from its signer. A slow validator may send no others. */
    void addLate(Signed message) {
        Signed highest = highestPruned[message.signer()];
        if (highest == null || highest.slot() < message.slot()) {
            highestPruned[message.signer()] = message;
        }
    }

    List<Signed> signedBy(int validator) {
        List<Signed> held = new ArrayList<>();
        Signed pruned = highestPruned[validator];
        if (pruned != null) {
            held.add(pruned);
        }
        slots.values().forEach(slot -> slot.messages.collectSignedBy(validator, held));
        return held;
    }

    void pruneBelow(long slot) {
        Map<Long, SlotPool> gone = slots.headMap(slot);
        gone.values().forEach(pool -> pool.messages.copyOneOfEach(highestPruned));
        gone.clear();
        changed.headSet(slot).clear();
        putOff.headSet(slot).clear();
        raised.removeIf(certified -> certified.certificate().slot() < slot);
        latest = null;
    }

    /** Returns the bytes of the early slots' messages, or of the others' and of all tallies. */
    long heldBytes(boolean early) {
        long bytes = early ? 0 : slots.size() * Footprint.ofSlot(context.validators.size());
        for (SlotPool slot : slots.values()) {
            bytes += context.isEarly(slot.slot) == early ? slot.messages.bytes() : 0;
        }
        return bytes;
    }

    int liveSlots() {
        return slots.size();
    }

    private static boolean awaitsNotarVotes(SlotPool slot) {
        return slot.state(Certificate.Type.FAST_FINAL, Hash.ZERO).strength() == Strength.NONE;
    }

    private static long smallestAmongLargest(ValidatorSet validators, Fraction share) {
        long smallest = Long.MAX_VALUE;
        long missing = validators.leastStake(share);
        for (int rank = 0; missing > 0; rank++) {
            smallest = validators.stakeOf(validators.atRank(rank));
            missing -= smallest;
        }
        return smallest;
    }
}
