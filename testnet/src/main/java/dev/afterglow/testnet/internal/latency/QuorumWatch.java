package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.dqs.Strength;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Knows, for one slot, which arrivals a node cannot act on. While all votes agree, a vote or approval changes nothing
 * until its kind holds the stake of a certificate that the node lacks. The core still does all the counting that
 * decides anything; this only says when it is worth running.
 */
final class QuorumWatch {
    private static final int NOTAR_VOTES = 0;
    private static final int FINAL_VOTES = 1;
    private static final int NOTAR_APPROVALS = 2;
    private static final int FINAL_APPROVALS = 3;
    private static final int FAST_FINAL_APPROVALS = 4;
    private static final int TALLIES = 5;

    /** More than all stake, as far as a tally can tell. */
    private static final long ALL = Long.MAX_VALUE;

    private final Parameters parameters;

    // By node, then by tally.
    private final long[] arrived;
    private final long[] needed;

    private final BitSet holdsNotar = new BitSet();
    private final BitSet holdsFastFinal = new BitSet();
    private @Nullable Hash block;
    private boolean contested;

    QuorumWatch(Parameters parameters, boolean eager) {
        this.parameters = parameters;
        this.contested = eager;
        arrived = new long[parameters.validators().size() * TALLIES];
        needed = new long[arrived.length];
        Arrays.setAll(
                needed,
                i -> i % TALLIES < NOTAR_APPROVALS
                        ? parameters.quorum()
                        : parameters.certificateRule().weakStake());
    }

    /** When a node needs a message, least urgent first. */
    enum Urgency {
        /** It could only add to a certificate that the node has. */
        NEVER,
        LATER,
        NOW
    }

    /** One message's part in the watch. */
    record Share(QuorumWatch watch, int tally, long stake) {
        /** Counts the message at a node. */
        Urgency arriveAt(int node) {
            int base = node * TALLIES;
            if (!watch.contested && tally != NOTAR_VOTES && watch.needed[base + tally] == ALL) {
                return Urgency.NEVER;
            }
            // A node times the first Final approval, to choose whom to follow.
            boolean timed = tally == FINAL_APPROVALS && watch.arrived[base + tally] == 0;
            watch.arrived[base + tally] += Math.min(stake, ALL - 1 - watch.arrived[base + tally]);
            // A notar vote can be what an earlier approval by reference has waited for.
            boolean reached = watch.isReached(base + tally) || watch.isReached(base + NOTAR_APPROVALS);
            return watch.contested || timed || reached ? Urgency.NOW : Urgency.LATER;
        }
    }

    /** Takes a message that is being sent. */
    Share share(Signed message) {
        return share(
                message.kind(),
                message.statement().hash(),
                parameters.validators().stakeOf(message.signer()));
    }

    /** A whole certificate moves a node as the approvals of all stake would. */
    Share share(SignedCertificate certificate) {
        return share(
                certificate.type().approval(),
                certificate.hash(),
                parameters.validators().totalStake());
    }

    private Share share(Kind kind, Hash hash, long stake) {
        int tally = switch (kind) {
            case NOTAR -> NOTAR_VOTES;
            case FINAL -> FINAL_VOTES;
            case APPROVE_NOTAR, APPROVE_NOTAR_BY_REFERENCE -> NOTAR_APPROVALS;
            case APPROVE_FINAL -> FINAL_APPROVALS;
            case APPROVE_FAST_FINAL -> FAST_FINAL_APPROVALS;
            default -> -1;
        };
        if (kind.namesHash()) {
            block = block == null ? hash : block;
            contested |= !block.equals(hash);
        }
        contested |= tally < 0;
        return tally < 0 ? new Share(this, 0, 0) : new Share(this, tally, stake);
    }

    /** The node holds this certificate, so it takes more to move it again. */
    void onCertified(int node, Certificate.Type type, Strength strength) {
        int base = node * TALLIES;
        long approvals =
                strength == Strength.WEAK ? parameters.certificateRule().strongStake() : ALL;
        switch (type) {
            case NOTAR -> {
                needed[base + NOTAR_APPROVALS] = approvals;
                holdsNotar.set(node);
            }
            case FAST_FINAL -> {
                needed[base + FAST_FINAL_APPROVALS] = approvals;
                holdsFastFinal.set(node);
            }
            case FINAL -> {
                needed[base + FINAL_APPROVALS] = approvals;
                needed[base + FINAL_VOTES] = ALL;
            }
            case NOTAR_FALLBACK, SKIP -> {}
        }
        if (holdsNotar.get(node)) {
            needed[base + NOTAR_VOTES] = holdsFastFinal.get(node) ? ALL : parameters.fastQuorum();
        }
    }

    /** Counts a message that a third node is sending to this one. */
    void passOn(Signed message, int node) {
        Share share = share(message);
        if (share.tally() == FINAL_APPROVALS) {
            // Counting it would hide the first one to come from its signer.
            needed[node * TALLIES + FINAL_APPROVALS] = Math.min(needed[node * TALLIES + FINAL_APPROVALS], 1);
        } else {
            share.arriveAt(node);
        }
    }

    /** From now on every arrival may matter. For messages that travel some way that the watch does not see. */
    void giveUp() {
        contested = true;
    }

    private boolean isReached(int index) {
        return arrived[index] >= needed[index];
    }
}
