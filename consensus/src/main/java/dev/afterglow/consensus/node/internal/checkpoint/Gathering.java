package dev.afterglow.consensus.node.internal.checkpoint;

import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.OwnCheckpoints.Executed;
import dev.afterglow.consensus.node.internal.proof.DoubleSigning;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.Share;
import dev.afterglow.consensus.node.internal.proof.SignedCheckpoint;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The signatures on one of this node's own checkpoints, and those on other results for the same slot.
 *
 * <p>Invariant: {@code stake} is the sum over {@code verified}, each member once. A signature that waits is kept under the
 * link that brought it, not under the signer that it names, so nobody can take another's place.
 */
final class Gathering {
    /** Two are enough to convict, and no link can make us verify more. */
    private static final int OFFERS_PER_LINK = 2;

    private final Executed own;
    private final Roster set;
    private final Runnable onForged;
    private final Consumer<DoubleSigning> onEvidence;
    private final Map<Integer, Integer> offers = new HashMap<>();
    private final Map<Integer, Endorsement> waiting = new TreeMap<>();
    private final Map<Integer, Endorsement> verified = new TreeMap<>();
    private final Map<Integer, Signature> dissent = new TreeMap<>();
    private long stake;
    private long waitingStake;

    Gathering(Executed own, Runnable onForged, Consumer<DoubleSigning> onEvidence) {
        this.own = own;
        this.set = own.signers();
        this.onForged = onForged;
        this.onEvidence = onEvidence;
    }

    Executed own() {
        return own;
    }

    boolean hasHeard(int link) {
        return offers.containsKey(link);
    }

    /** Counts an offer against its link; returns false if the link has had its turns. */
    boolean admits(int link) {
        return offers.merge(link, 1, (before, one) -> Math.min(before + one, OFFERS_PER_LINK + 1)) <= OFFERS_PER_LINK;
    }

    /** Keeps a signature on our own result, to be verified only if it is needed. */
    void hold(int link, Endorsement endorsement) {
        if (endorsement.signer() >= set.size()) {
            onForged.run();
        } else if (dissent.containsKey(endorsement.signer())) {
            count(endorsement);
        } else if (!verified.containsKey(endorsement.signer()) && waiting.putIfAbsent(link, endorsement) == null) {
            // Links may name one signer many times over, and so pass the total.
            waitingStake += Math.min(stakeOf(endorsement), set.stakes().totalStake() - waitingStake);
        }
    }

    /** Counts a signature that is known to hold. */
    void add(Endorsement sound) {
        if (verified.putIfAbsent(sound.signer(), sound) == null) {
            stake += stakeOf(sound);
            Signature other = dissent.get(sound.signer());
            if (other != null) {
                convict(new Signature(own.body(), sound), other);
            }
        }
    }

    @Nullable
    Endorsement of(int signer) {
        return verified.get(signer);
    }

    /** Tells whether verifying what waits could prove the checkpoint, or add to a proof that is not full. */
    boolean isWorthVerifying() {
        return !waiting.isEmpty() && !reaches(Share.FULL) && waitingStake >= Share.CONVINCING.leastStakeOf(set) - stake;
    }

    /** Verifies what waits, the largest validators first, and only until the proof is full. */
    void verifyWaiting() {
        List<Map.Entry<Integer, Endorsement>> order =
                new ArrayList<>(Map.copyOf(waiting).entrySet());
        order.sort(Map.Entry.<Integer, Endorsement>comparingByValue(largestFirst())
                .thenComparing(Map.Entry.comparingByKey()));
        for (Map.Entry<Integer, Endorsement> next : order) {
            if (reaches(Share.FULL)) {
                // The rest stay, in case one of their signers signs another result too.
                return;
            }
            waiting.remove(next.getKey());
            count(next.getValue());
        }
        waitingStake = 0;
    }

    /** Verifies signatures that came together, likewise. It gives up at the first false one. */
    void verifyAll(List<Endorsement> endorsements) {
        if (endorsements.stream().anyMatch(endorsement -> endorsement.signer() >= set.size())) {
            onForged.run();
            return;
        }
        for (Endorsement next : endorsements.stream().sorted(largestFirst()).toList()) {
            if (reaches(Share.FULL) || !count(next)) {
                return;
            }
        }
    }

    /** Verifies and keeps a signature on another result; returns whether it holds. */
    boolean addDissent(Signature other) {
        int signer = other.endorsement().signer();
        if (!other.body().network().equals(own.body().network())
                || !other.endorsement().holds(other.body(), set)) {
            onForged.run();
            return false;
        }
        Signature earlier = dissent.putIfAbsent(signer, other);
        Endorsement agreeing = verified.get(signer);
        if (agreeing != null) {
            convict(new Signature(own.body(), agreeing), other);
        } else if (earlier != null && !earlier.body().equals(other.body())) {
            convict(earlier, other);
        } else {
            waiting.values().stream().filter(held -> held.signer() == signer).forEach(this::count);
            waiting.values().removeIf(held -> held.signer() == signer);
        }
        return true;
    }

    /** Returns what is signed for another result, by all who signed that one first. */
    SignedCheckpoint behind(Checkpoint other) {
        return new SignedCheckpoint(
                other,
                dissent.values().stream()
                        .filter(signature -> signature.body().equals(other))
                        .map(Signature::endorsement)
                        .toList());
    }

    boolean reaches(Share share) {
        return stake >= share.leastStakeOf(set);
    }

    long stake() {
        return stake;
    }

    /** Returns the largest verified signers, as many as a full proof takes, in the order of their numbers. */
    SignedCheckpoint signed() {
        List<Endorsement> chosen = new ArrayList<>();
        long missing = Share.FULL.leastStakeOf(set);
        for (Endorsement next :
                verified.values().stream().sorted(largestFirst()).toList()) {
            if (missing > 0) {
                chosen.add(next);
                missing -= stakeOf(next);
            }
        }
        chosen.sort(Comparator.comparingInt(Endorsement::signer));
        return new SignedCheckpoint(own.body(), chosen);
    }

    private boolean count(Endorsement endorsement) {
        if (verified.containsKey(endorsement.signer())) {
            return true;
        }
        if (!endorsement.holds(own.body(), set)) {
            onForged.run();
            return false;
        }
        add(endorsement);
        return true;
    }

    private void convict(Signature first, Signature second) {
        onEvidence.accept(new DoubleSigning(
                own.body().epoch(),
                first.endorsement().signer(),
                first.body(),
                first.endorsement().signature(),
                second.body(),
                second.endorsement().signature()));
    }

    private Comparator<Endorsement> largestFirst() {
        return Comparator.comparingLong(this::stakeOf).reversed().thenComparingInt(Endorsement::signer);
    }

    private long stakeOf(Endorsement endorsement) {
        return set.stakes().stakeOf(endorsement.signer());
    }
}
