package dev.afterglow.consensus.core.internal.proof;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Certificate;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.SignedCertificate;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;

/** Checks certificates that travel whole, and the proofs that are made of them. */
public final class CertificateChecker {
    private final Parameters parameters;
    private final AttestationVerifier verifier;

    public CertificateChecker(Parameters parameters, AttestationVerifier verifier) {
        this.parameters = parameters;
        this.verifier = verifier;
    }

    /** Checks that the signers hold a quorum, and then that they signed. */
    public void check(SignedCertificate certificate) throws InvalidProofException {
        checkWeight(certificate);
        if (!verifier.isSigned(certificate)) {
            throw new InvalidProofException("wrong signer or signature: the validators that " + certificate.name()
                    + " names did not all sign it");
        }
    }

    /** Checks all but the signatures and the headers. */
    Finality claimedFinality(FinalityProof proof) throws InvalidProofException {
        Set<Certificate> names = new HashSet<>();
        for (SignedCertificate certificate : proof.certificates()) {
            checkSubject(certificate, certificate.slot() == proof.block().slot() ? proof.block() : proof.certified());
            checkWeight(certificate);
            // Also bounds the verification that one proof can ask for.
            if (!names.add(certificate.name())) {
                throw new InvalidProofException("wrong certificate: " + certificate.name() + " is repeated");
            }
        }
        if (proves(proof, Certificate.Type.FAST_FINAL, proof.certified())) {
            return Finality.FAST;
        }
        if (proves(proof, Certificate.Type.NOTAR, proof.certified())
                && proves(proof, Certificate.Type.FINAL, proof.certified())) {
            return Finality.SLOW;
        }
        throw new InvalidProofException("too little to finalize: it takes a FastFinal certificate, or Notar and Final");
    }

    static boolean proves(FinalityProof proof, Certificate.Type type, BlockId block) {
        return proof.certificates().stream()
                .anyMatch(certificate -> certificate.proves().contains(Certificate.of(type, block)));
    }

    private static void checkSubject(SignedCertificate certificate, BlockId subject) throws InvalidProofException {
        if (certificate.slot() != subject.slot()) {
            throw new InvalidProofException("wrong slot: " + certificate.name() + " is not for slot " + subject.slot());
        }
        if (certificate.type().vote().namesHash() && !certificate.hash().equals(subject.hash())) {
            throw new InvalidProofException(
                    "wrong hash: the certificate is for " + certificate.hash() + ", not " + subject.hash());
        }
    }

    private void checkWeight(SignedCertificate certificate) throws InvalidProofException {
        ValidatorSet validators = parameters.validators();
        BitSet signers = certificate.signers();
        if (signers.length() > validators.size()) {
            throw new InvalidProofException("wrong signer: genesis has no validator " + (signers.length() - 1));
        }
        long stake = signers.stream().mapToLong(validators::stakeOf).sum();
        if (stake < parameters.quorumOf(certificate.type())) {
            throw new InvalidProofException("too little stake for " + certificate.name() + ": its signers hold "
                    + ProofChecker.percent(stake, validators) + " of the "
                    + (certificate.type() == Certificate.Type.FAST_FINAL ? "80%" : "60%") + " needed");
        }
    }
}
