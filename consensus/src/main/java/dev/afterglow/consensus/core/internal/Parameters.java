package dev.afterglow.consensus.core.internal;

import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.dqs.CertificateRule;
import dev.afterglow.dqs.Fraction;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import java.time.Duration;

/** What all validators of one run agree on, with the thresholds that follow from it. Immutable. */
public final class Parameters {
    public static final Duration DEFAULT_SLOT = Duration.ofMillis(400);
    public static final Duration DEFAULT_DELTA = Duration.ofMillis(250);

    /** How far past the higher of its root and its highest ParentReady a node accepts messages. */
    public static final int LOOK_AHEAD = 64;

    /** How a node tells others of a certificate. */
    public enum Approvals {
        /** DQS; a Notar approval refers to the signer's notar vote where it can. */
        BY_REFERENCE,
        /** DQS as in the paper: every approval names what it approves. */
        NAMED,
        /** The baselines, Alpenglow as published: no approvals and no key batches, and certificates travel whole. */
        NONE
    }

    private final ValidatorSet validators;
    private final BlockId genesis;
    private final Schedule schedule;
    private final long slotNanos;
    private final long deltaNanos;
    private final int batchSlots;
    private final int maxSlices;
    private final Approvals approvals;
    private final boolean pastVersion1;
    private final ChainRules rules;
    private final long epoch;
    private final CertificateRule certificateRule;
    private final long oneFifth;
    private final long twoFifths;
    private final long quorum;
    private final long fastQuorum;

    /** Makes the parameters of one endless run without block time, which is otherwise of the newest version. */
    public Parameters(
            ValidatorSet validators,
            BlockId genesis,
            long scheduleSeed,
            Duration slot,
            Duration delta,
            int batchSlots,
            int maxSlices,
            Approvals approvals) {
        this(validators, genesis, scheduleSeed, slot, delta, batchSlots, maxSlices, approvals, true);
    }

    /** Makes the parameters of one endless run without block time. */
    public Parameters(
            ValidatorSet validators,
            BlockId genesis,
            long scheduleSeed,
            Duration slot,
            Duration delta,
            int batchSlots,
            int maxSlices,
            Approvals approvals,
            boolean pastVersion1) {
        this(
                validators,
                genesis,
                scheduleSeed,
                slot,
                delta,
                batchSlots,
                maxSlices,
                approvals,
                pastVersion1,
                ChainRules.VERSION_1,
                0);
    }

    /** Makes the parameters of one epoch's run. Key batch k covers the slots from k times {@code batchSlots} on. */
    public Parameters(
            ValidatorSet validators,
            BlockId genesis,
            long scheduleSeed,
            Duration slot,
            Duration delta,
            int batchSlots,
            int maxSlices,
            Approvals approvals,
            boolean pastVersion1,
            ChainRules rules,
            long epoch) {
        if (slot.toNanos() <= 0
                || delta.toNanos() <= 0
                || batchSlots <= 0
                || maxSlices <= 0
                || maxSlices > Slice.MOST_PER_BLOCK) {
            throw new IllegalArgumentException(
                    "slot time, delta and batch length must be positive, and slices from 1 to " + Slice.MOST_PER_BLOCK);
        }
        this.validators = validators;
        this.genesis = genesis;
        this.schedule = new Schedule(validators, scheduleSeed);
        this.slotNanos = slot.toNanos();
        this.deltaNanos = delta.toNanos();
        this.batchSlots = batchSlots;
        this.maxSlices = maxSlices;
        this.approvals = approvals;
        this.pastVersion1 = pastVersion1;
        this.rules = rules;
        this.epoch = epoch;
        this.certificateRule = CertificateRule.of(validators, Fraction.percent(20), Fraction.percent(20));
        this.oneFifth = validators.leastStake(Fraction.percent(20));
        this.twoFifths = validators.leastStake(Fraction.percent(40));
        this.quorum = validators.leastStake(Fraction.percent(60));
        this.fastQuorum = validators.leastStake(Fraction.percent(80));
    }

    public ValidatorSet validators() {
        return validators;
    }

    public BlockId genesis() {
        return genesis;
    }

    public ChainRules rules() {
        return rules;
    }

    public long epoch() {
        return epoch;
    }

    /** Returns the lowest slot that this run can begin in. It begins later if the end slot before it was skipped. */
    public long earliestSlot() {
        return epoch == 0 ? 0 : rules.endSlot(epoch - 1) + 1;
    }

    /** Returns the slot at or after which this run's last block lies. */
    public long endSlot() {
        return rules.endSlot(epoch);
    }

    /** Tells whether blocks carry their epoch and time, and messages their epoch, as they do past version 1. */
    public boolean stampsBlocks() {
        return rules.hasCheckpoints();
    }

    public Schedule schedule() {
        return schedule;
    }

    public long slotNanos() {
        return slotNanos;
    }

    /** Returns the bound on message delay that the timers assume. */
    public long deltaNanos() {
        return deltaNanos;
    }

    public int batchSlots() {
        return batchSlots;
    }

    public long batchOf(long slot) {
        return slot / batchSlots;
    }

    public int maxSlices() {
        return maxSlices;
    }

    public Approvals approvals() {
        return approvals;
    }

    /** Returns the most transactions in a block. Version 1 has no limit but its bytes, and cannot be given one. */
    public int maxTransactions() {
        return pastVersion1 ? maxSlices * (Slice.MAX_CONTENT_BYTES / BlockSource.LEAST_ROOM_BYTES) : Integer.MAX_VALUE;
    }

    /** Tells whether a long root proof travels in parts, which the nodes of a version 1 network do not know. */
    public boolean sendsProofsInParts() {
        return pastVersion1;
    }

    public boolean sendsCertificates() {
        return approvals == Approvals.NONE;
    }

    /** Returns the stake of votes that makes a certificate of this type. */
    public long quorumOf(Certificate.Type type) {
        return type == Certificate.Type.FAST_FINAL ? fastQuorum : quorum;
    }

    public CertificateRule certificateRule() {
        return certificateRule;
    }

    public long oneFifth() {
        return oneFifth;
    }

    public long twoFifths() {
        return twoFifths;
    }

    /** Returns 60% of stake. */
    public long quorum() {
        return quorum;
    }

    /** Returns 80% of stake. */
    public long fastQuorum() {
        return fastQuorum;
    }
}
