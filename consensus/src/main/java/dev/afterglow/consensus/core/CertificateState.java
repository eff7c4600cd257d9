package dev.afterglow.consensus.core;

import dev.afterglow.consensus.core.internal.Rule;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.internal.certificate.CertificateMachine;
import java.util.Collection;
import java.util.Queue;

/**
 * One certificate at this node. Its {@link CertificateMachine} decides how strong it is, from verified stake alone. This
 * class decides which of the votes and approvals to verify for it, and when.
 */
final class CertificateState {
    private static final int FREE_SIGNATURES = 8;

    /** How many times as long as a verification would take it may be put off. */
    private static final int PATIENCE = 2;

    final Certificate certificate;
    final Support approvals;

    private final Context context;
    private final CertificateMachine machine;
    private final long quorum;
    private Support votes;
    private long possibleSince = Scope.NEVER;

    CertificateState(Context context, Certificate certificate, Support votes, long quorum, Support approvals) {
        this.context = context;
        this.machine = new CertificateMachine(context.parameters.certificateRule(), approvals.verified);
        this.certificate = certificate;
        this.votes = votes;
        this.quorum = quorum;
        this.approvals = approvals;
    }

    Support votes() {
        return votes;
    }

    /** For FastFinal, whose votes are those of whichever block leads. */
    void countVotesOf(Support leading) {
        votes = leading;
    }

    Strength strength() {
        return machine.strength();
    }

    /** Tells, without verifying anything, whether {@link #advance} could have an effect. */
    boolean mayAdvance() {
        return machine.wouldRise(votes.possibleStake() >= quorum, approvals.possibleStake());
    }

    /** Raises the certificate as far as it can. If it {@link #mayAdvance} afterwards, verification was put off. */
    void advance(Queue<Effect.Certified> raised) {
        if (!mayAdvance()) {
            return;
        }
        long signatures = affordableSignatures();
        if (strength() == Strength.NONE) {
            verifyForWeak(signatures);
        }
        if (machine.earned() == Strength.WEAK) {
            approvals.verifyUpTo(machine.approvalsFor(Strength.STRONG), signatures);
        }
        report(raised);
    }

    /** Raises the certificate on the strength of a proof, or of a certificate that includes it. */
    void raiseTo(Strength proven, Queue<Effect.Certified> raised) {
        if (proven.compareTo(strength()) > 0) {
            machine.onProven(proven);
            report(raised);
        }
    }

    /** Tells whether this slot's own verified messages prove the weak certificate. */
    boolean canProveWeak() {
        return votes.verifiedStake() >= quorum || approvals.verifiedStake() >= machine.approvalsFor(Strength.WEAK);
    }

    /** Adds the messages behind the weak certificate, which must have come from this slot's own tallies. */
    void proveWeak(Collection<Signed> to) {
        if (votes.verifiedStake() >= quorum) {
            votes.prove(quorum, to);
        } else {
            approvals.prove(machine.approvalsFor(Strength.WEAK), to);
        }
    }

    void proveStrong(Collection<Signed> to) {
        approvals.prove(machine.approvalsFor(Strength.STRONG), to);
    }

    /** Approvals go first: they are fewer than the votes, and the strong certificate needs them anyway. */
    private void verifyForWeak(long signatures) {
        approvals.verifyUpTo(machine.approvalsFor(Strength.WEAK), signatures);
        if (machine.earned() == Strength.NONE) {
            votes.verifyUpTo(quorum, signatures);
        } else if (votes.possibleStake() < quorum) {
            context.fired(Rule.WEAK_FROM_APPROVALS, certificate.slot());
        }
        if (votes.verifiedStake() >= quorum) {
            machine.onQuorum();
        }
    }

    /**
     * The first quorum to arrive may be hundreds of small validators, where a few large ones that are a moment behind
     * would do. So a long verification waits, for a time in proportion to its length.
     */
    private long affordableSignatures() {
        long nanosEach = context.keys.nanosPerVerification();
        if (nanosEach == 0) {
            return Long.MAX_VALUE;
        }
        possibleSince = Math.min(possibleSince, context.now());
        return FREE_SIGNATURES + (context.now() - possibleSince) / (PATIENCE * nanosEach);
    }

    private void report(Queue<Effect.Certified> raised) {
        for (Strength reached = machine.rise(); reached != null; reached = machine.rise()) {
            possibleSince = Scope.NEVER;
            raised.add(new Effect.Certified(certificate, reached));
        }
    }
}
