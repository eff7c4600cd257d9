package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.ledger.internal.app.Receipt;
import dev.afterglow.ledger.internal.app.ReceiptProof;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks every kind of proof from genesis alone, and names what is wrong with a false one. */
public final class ClaimChecker {
    /**
     * Whether a claim holds; the text says what it shows, or what is wrong.
     *
     * @param time that of the checkpoint or block that a true claim rests on, if it has one
     */
    public record Finding(boolean holds, String text, Optional<Instant> time) {}

    private static final int SHOWN_BYTES = 64;

    private final Genesis genesis;
    private final Hash network;
    private @Nullable VoteChecker latestEpoch;

    public ClaimChecker(Genesis genesis) {
        this.genesis = genesis;
        this.network = genesis.networkId();
    }

    /** Checks a claim by itself: nothing that an earlier one showed counts toward it. */
    public Finding check(Claim claim) {
        return check(claim, Trust.of(genesis));
    }

    /** Checks a claim with the help of what is trusted already, and adds what its links prove. */
    public Finding check(Claim claim, Trust trust) {
        try {
            if (!claim.network().equals(network)) {
                throw new InvalidProofException(
                        "wrong network: it is for " + claim.network() + ", but this genesis is that of " + network);
            }
            if (claim instanceof Claim.Final finality) {
                Stamp stamp = finality.headers().get(0).stamp();
                String text = votesOf(finality.epoch(), trust).check(finality);
                Claim.Epoch epoch = finality.epoch();
                trust.checkNotRetired(
                        epoch == null ? 0 : epoch.number(), finality.block().slot());
                return stamp == null ? timeless(text) : dated(text, stamp.timeMillis());
            } else if (claim instanceof Claim.Misbehaviour votes) {
                return timeless(votesOf(votes.epoch(), trust).check(votes));
            } else if (claim instanceof Claim.TwoCheckpoints checkpoints) {
                return check(checkpoints, trust);
            } else if (claim instanceof Claim.Value value) {
                return check(value, trust);
            } else if (claim instanceof Claim.Outcome outcome) {
                return check(outcome, trust);
            }
            Claim.Certified certified = (Claim.Certified) claim;
            Checkpoint subject = certified.subject();
            return restingOn(
                    certified,
                    trust,
                    "block " + subject.block().hash() + " is final in slot " + subject.slot() + " with the state root "
                            + subject.stateRoot());
        } catch (InvalidProofException e) {
            return new Finding(false, String.valueOf(e.getMessage()), Optional.empty());
        }
    }

    private Finding check(Claim.Value claim, Trust trust) throws InvalidProofException {
        Checkpoint subject = claim.basis().subject();
        byte[] value = claim.value();
        Finding finding = restingOn(
                claim.basis(),
                trust,
                "after slot " + subject.slot() + " the key " + shown(claim.key()) + " has "
                        + (value == null ? "no value" : "the value " + shown(value)));
        if (!claim.path().proves(subject.stateRoot(), StateKeys.ofApplication(claim.key()), value)) {
            throw new InvalidProofException("wrong value: the path does not show that the key has "
                    + (value == null ? "none" : "this one") + " under the state root of slot " + subject.slot());
        }
        return finding;
    }

    private Finding check(Claim.Outcome claim, Trust trust) throws InvalidProofException {
        Checkpoint subject = claim.basis().subject();
        Receipt receipt = claim.receipt();
        Finding finding = restingOn(
                claim.basis(),
                trust,
                "transaction " + claim.id() + (receipt.succeeded() ? " succeeded" : " failed") + " in slot "
                        + receipt.slot());
        if (!new ReceiptProof(subject, claim.id(), receipt, claim.path()).holds()) {
            throw new InvalidProofException(
                    "wrong receipt: its steps do not lead to the receipts root of slot " + subject.slot());
        }
        return finding;
    }

    private Finding check(Claim.TwoCheckpoints claim, Trust trust) throws InvalidProofException {
        DoubleSigning evidence = claim.evidence();
        checkEpoch(claim.epoch(), trust);
        evidence.check(network, claim.epoch().set());
        CompactEvidence.requireSame(claim.compact(), CompactEvidence.of(evidence));
        return timeless("validator " + evidence.validator() + " of epoch " + evidence.epoch()
                + " signed two checkpoints for slot " + evidence.slot() + ": "
                + evidence.first().hash().brief() + " and "
                + evidence.second().hash().brief());
    }

    /** Checks the checkpoint on which a statement rests, and returns the finding for when the statement holds too. */
    private static Finding restingOn(Claim.Certified basis, Trust trust, String statement)
            throws InvalidProofException {
        SignedCheckpoint signed = basis.checkpoint().signed();
        Roster signers = basis.checkpoint().signers();
        trust.follow(basis.links());
        trust.accept(signed, signers);
        Checkpoint later = signed.body();
        for (Checkpoint earlier : basis.earlier()) {
            if (!earlier.hash().equals(later.previous()) || earlier.slot() >= later.slot()) {
                throw new InvalidProofException("wrong hash: the checkpoint of slot " + later.slot()
                        + " does not name that of slot " + earlier.slot() + " as its previous");
            }
            later = earlier;
        }
        return dated(
                String.format(
                        Locale.ROOT,
                        "%s (checkpoint of slot %d in epoch %d, signed by %d of %d validators with %.1f%% of stake)",
                        statement,
                        signed.slot(),
                        signed.body().epoch(),
                        signed.signatures().size(),
                        signers.size(),
                        100.0 * signed.stakeIn(signers) / signers.stakes().totalStake()),
                later.timeMillis());
    }

    /** Keeps the latest epoch's checker, since under BLS making one checks every proof of possession. */
    private VoteChecker votesOf(Claim.@Nullable Epoch epoch, Trust trust) throws InvalidProofException {
        long number = epoch == null ? 0 : epoch.number();
        Roster set = epoch == null ? genesis.roster() : epoch.set();
        checkEpoch(epoch == null ? new Claim.Epoch(number, set, List.of()) : epoch, trust);
        VoteChecker checker = latestEpoch;
        if (checker == null || !checker.isFor(number, set)) {
            checker = new VoteChecker(genesis, number, set);
            latestEpoch = checker;
        }
        return checker;
    }

    private void checkEpoch(Claim.Epoch epoch, Trust trust) throws InvalidProofException {
        // There the keys do not depend on the epoch, so nothing else would refuse another number.
        if (epoch.number() > 0 && !genesis.rules().hasEpochs()) {
            throw new InvalidProofException(
                    "wrong epoch: it claims " + epoch.number() + ", but this network has only one");
        }
        trust.follow(epoch.links());
        trust.checkSet(epoch.number(), epoch.set());
    }

    private static String shown(byte[] bytes) {
        String hex = "0x" + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, SHOWN_BYTES));
        return bytes.length <= SHOWN_BYTES ? hex : hex + "... of " + bytes.length + " bytes";
    }

    private static Finding timeless(String text) {
        return new Finding(true, text, Optional.empty());
    }

    private static Finding dated(String text, long timeMillis) {
        return new Finding(true, text, Optional.of(Instant.ofEpochMilli(timeMillis)));
    }
}
