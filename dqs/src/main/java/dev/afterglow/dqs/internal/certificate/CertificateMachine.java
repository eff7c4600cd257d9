package dev.afterglow.dqs.internal.certificate;

import dev.afterglow.dqs.CertificateRule;
import dev.afterglow.dqs.StakeTally;
import dev.afterglow.dqs.Strength;
import org.jspecify.annotations.Nullable;

/**
 * One certificate at one validator, on its way from none through weak to strong. It is told verified facts only: that
 * votes meet the quorum, that a proof holds, and, through its tally, who approves. It verifies nothing itself.
 *
 * <p>Invariant: {@link #rise} reports each strength once, weak first. The owner answers weak with its own approval,
 * so that approval is sent once, and before anything rests on the strong certificate.
 */
public final class CertificateMachine {
    private final CertificateRule rule;
    private final StakeTally approvals;
    private boolean quorumMet;
    private Strength proven = Strength.NONE;
    private Strength strength = Strength.NONE;

    /** Starts with no certificate. The owner adds each validator to {@code approvals} once its approval is verified. */
    public CertificateMachine(CertificateRule rule, StakeTally approvals) {
        this.rule = rule;
        this.approvals = approvals;
    }

    /** Notes that verified votes meet the quorum. */
    public void onQuorum() {
        quorumMet = true;
    }

    /** Notes that the certificate is known to be this strong, from a proof or from a certificate that includes it. */
    public void onProven(Strength known) {
        if (known.compareTo(proven) > 0) {
            proven = known;
        }
    }

    /** Takes one step up if the facts so far allow it, and returns the new strength; else null. */
    public @Nullable Strength rise() {
        if (earned().compareTo(strength) <= 0) {
            return null;
        }
        strength = strength == Strength.NONE ? Strength.WEAK : Strength.STRONG;
        return strength;
    }

    /** Returns the strength that {@link #rise} has reported. */
    public Strength strength() {
        return strength;
    }

    /** Returns the strength that the facts so far give, reported or not. */
    public Strength earned() {
        return rule.advance(proven, () -> quorumMet, stake -> approvals.stake() >= stake);
    }

    /** Tells whether there would be a step up if votes met the quorum or not, and approvals held this stake. */
    public boolean wouldRise(boolean withQuorum, long approvedStake) {
        return switch (strength) {
            case NONE -> withQuorum || approvedStake >= rule.weakStake();
            case WEAK -> approvedStake >= rule.strongStake();
            case STRONG -> false;
        };
    }

    /** Returns the stake of approvals that alone gives this strength, which is weak or strong. */
    public long approvalsFor(Strength wanted) {
        return wanted == Strength.STRONG ? rule.strongStake() : rule.weakStake();
    }
}
