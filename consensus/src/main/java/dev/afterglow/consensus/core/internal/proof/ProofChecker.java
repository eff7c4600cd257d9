package dev.afterglow.consensus.core.internal.proof;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.dqs.StakeTally;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Checks a proof on its own: the limits on first votes, allowances and look-ahead do not apply to it. */
public final class ProofChecker {
    private final Parameters parameters;
    private final AttestationVerifier verifier;
    private final CertificateChecker certificates;

    public ProofChecker(Parameters parameters, AttestationVerifier verifier) {
        this.parameters = parameters;
        this.verifier = verifier;
        this.certificates = new CertificateChecker(parameters, verifier);
    }

    /** Checks that the proof's block is final and belongs to the chain, and returns how the certified block was finalized. */
    public Finality checkFinality(FinalityProof proof) throws InvalidProofException {
        BlockHeader header = proof.header();
        if (header == null && parameters.stampsBlocks()) {
            throw new InvalidProofException("wrong form: the block's own header is missing");
        }
        if (header != null && !header.id().equals(proof.block())) {
            throw new InvalidProofException(
                    "wrong hash: the block's own header is that of " + header.id() + ", not " + proof.block());
        }
        if (header != null && parameters.rules().isVoid(header)) {
            throw new InvalidProofException("void block: " + proof.block() + " follows the last block of epoch "
                    + header.epoch() + ", and is no part of the chain");
        }
        return checkCertified(proof);
    }

    /** Checks that the proof's block is final, and is the last of this checker's run. */
    public void checkHandover(FinalityProof proof) throws InvalidProofException {
        BlockHeader header = proof.header();
        if (header == null || header.epoch() != parameters.epoch() || header.slot() < parameters.endSlot()) {
            throw new InvalidProofException(
                    "wrong block: " + proof.block() + " does not end epoch " + parameters.epoch());
        }
        checkFinality(proof);
    }

    private Finality checkCertified(FinalityProof proof) throws InvalidProofException {
        Finality finality = claimedFinality(proof);
        checkSignatures(proof.messages());
        for (SignedCertificate certificate : proof.certificates()) {
            certificates.check(certificate);
        }
        return finality;
    }

    /** Checks that the proof's block is final and holds strong NotarFallback. A root may be void. */
    public Finality checkRoot(FinalityProof proof) throws InvalidProofException {
        if (parameters.sendsCertificates()) {
            if (!CertificateChecker.proves(proof, Certificate.Type.NOTAR_FALLBACK, proof.block())) {
                throw new InvalidProofException("too little for a root: no certificate names " + proof.block());
            }
            return checkCertified(proof);
        }
        checkSigners(proof.messages());
        long approvals = stake(
                proof, proof.block(), Kind.APPROVE_NOTAR, Kind.APPROVE_NOTAR_BY_REFERENCE, Kind.APPROVE_NOTAR_FALLBACK);
        if (approvals < parameters.certificateRule().strongStake()) {
            throw new InvalidProofException("too little stake for a strong certificate: approvals hold "
                    + percent(approvals) + " of the 60% needed");
        }
        return checkCertified(proof);
    }

    public void checkEvidence(Evidence evidence) throws InvalidProofException {
        checkEpoch(evidence.epoch());
        Signed first = evidence.first().message();
        Signed second = evidence.second().message();
        if (first.signer() != second.signer() || !first.statement().conflictsWith(second.statement())) {
            throw new InvalidProofException("the votes do not conflict: " + first + " and " + second);
        }
        List<Attested> both = List.of(evidence.first(), evidence.second());
        checkSigners(both);
        checkSignatures(both);
    }

    /** Checks all but the signatures. */
    public Finality claimedFinality(FinalityProof proof) throws InvalidProofException {
        checkEpoch(proof.epoch());
        checkHeaders(proof);
        BlockId certified = proof.certified();
        if (parameters.sendsCertificates()
                ? !proof.messages().isEmpty()
                : !proof.certificates().isEmpty()) {
            throw new InvalidProofException("wrong form: this network's proofs hold "
                    + (parameters.sendsCertificates()
                            ? "certificates, not single votes"
                            : "votes and approvals, not certificates"));
        }
        if (certified.equals(parameters.genesis())
                && proof.messages().isEmpty()
                && proof.certificates().isEmpty()) {
            return Finality.FAST;
        }
        if (parameters.sendsCertificates()) {
            return certificates.claimedFinality(proof);
        }
        checkSigners(proof.messages());
        for (Attested attested : proof.messages()) {
            checkSubject(attested.message(), certified, proof.block());
        }
        long weak = parameters.certificateRule().weakStake();
        long notarVotes = stake(proof, certified, Kind.NOTAR);
        long notarApprovals = stake(proof, certified, Kind.APPROVE_NOTAR, Kind.APPROVE_NOTAR_BY_REFERENCE);
        if (notarVotes < parameters.quorum() && notarApprovals < weak) {
            throw new InvalidProofException("too little stake for Notar: votes hold " + percent(notarVotes)
                    + " of the 60% needed, approvals " + percent(notarApprovals) + " of 20%");
        }
        if (notarVotes >= parameters.fastQuorum() || stake(proof, certified, Kind.APPROVE_FAST_FINAL) >= weak) {
            return Finality.FAST;
        }
        long finalVotes = stake(proof, certified, Kind.FINAL);
        if (finalVotes >= parameters.quorum() || stake(proof, certified, Kind.APPROVE_FINAL) >= weak) {
            return Finality.SLOW;
        }
        throw new InvalidProofException("too little stake to finalize: notar votes hold " + percent(notarVotes)
                + " of the 80% needed, final votes " + percent(finalVotes) + " of 60%, and approvals under 20%");
    }

    private void checkEpoch(long claimed) throws InvalidProofException {
        if (claimed != parameters.epoch()) {
            throw new InvalidProofException(
                    "wrong epoch: it names " + claimed + ", and is checked against " + parameters.epoch());
        }
    }

    private static void checkHeaders(FinalityProof proof) throws InvalidProofException {
        BlockId expected = proof.block();
        for (int i = proof.headers().size() - 1; i >= 0; i--) {
            BlockHeader child = proof.headers().get(i);
            if (!child.parent().equals(expected)) {
                String field = child.parent().slot() == expected.slot() ? "hash" : "slot";
                throw new InvalidProofException("wrong " + field + ": the header of slot " + child.slot()
                        + " names the parent " + child.parent() + ", not " + expected);
            }
            expected = child.id();
        }
    }

    private static void checkSubject(Signed message, BlockId certified, BlockId block) throws InvalidProofException {
        BlockId subject = message.slot() == block.slot() ? block : certified;
        if (message.slot() != subject.slot()) {
            throw new InvalidProofException("wrong slot: " + message + " is not for slot " + subject.slot());
        }
        if (message.kind().namesHash() && !message.statement().hash().equals(subject.hash())) {
            throw new InvalidProofException("wrong hash: validator " + message.signer() + " signed "
                    + message.statement().hash() + ", not " + subject.hash());
        }
    }

    private void checkSigners(List<Attested> messages) throws InvalidProofException {
        Set<List<Object>> keys = new HashSet<>();
        for (Attested attested : messages) {
            Signed message = attested.message();
            if (!parameters.validators().contains(message.signer())) {
                throw new InvalidProofException("wrong signer: genesis has no validator " + message.signer());
            }
            // Also bounds the verification that one proof can ask for.
            if (message.kind() == Kind.SLICE
                    || !keys.add(List.of(
                            message.signer(),
                            message.kind(),
                            message.statement().block()))) {
                throw new InvalidProofException("wrong signer: " + message + " is repeated, or is no vote or approval");
            }
        }
    }

    private void checkSignatures(List<Attested> messages) throws InvalidProofException {
        int forged = verifier.findForged(messages);
        if (forged >= 0) {
            Signed message = messages.get(forged).message();
            throw new InvalidProofException("wrong signer or signature: validator " + message.signer()
                    + " of this network did not sign " + message.statement());
        }
    }

    /** The stake of those who signed any of these kinds about this block or its slot. */
    private long stake(FinalityProof proof, BlockId block, Kind... kinds) {
        List<Signed> about = proof.messages().stream()
                .map(Attested::message)
                .filter(message -> message.slot() == block.slot())
                .filter(message -> !message.kind().namesHash()
                        || message.statement().hash().equals(block.hash()))
                .toList();
        BitSet notarVoters = new BitSet();
        about.stream().filter(message -> message.kind() == Kind.NOTAR).forEach(vote -> notarVoters.set(vote.signer()));
        List<Kind> wanted = List.of(kinds);
        StakeTally tally = new StakeTally(parameters.validators());
        for (Signed message : about) {
            boolean dangling = message.kind() == Kind.APPROVE_NOTAR_BY_REFERENCE && !notarVoters.get(message.signer());
            if (wanted.contains(message.kind()) && !dangling) {
                tally.add(message.signer());
            }
        }
        return tally.stake();
    }

    private String percent(long stake) {
        return percent(stake, parameters.validators());
    }

    static String percent(long stake, ValidatorSet validators) {
        // Rounded down, so that a shortfall never prints as the threshold itself.
        double tenths = Math.floor(1000.0 * stake / validators.totalStake());
        return String.format(Locale.ROOT, "%.1f%%", tenths / 10);
    }
}
