package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Checks the finality proofs and conflicting votes of one epoch, whose set the caller trusts. */
final class VoteChecker {
    private final long epoch;
    private final Roster set;
    private final AttestationVerifier verifier;
    private final ProofChecker checker;

    VoteChecker(Genesis genesis, long epoch, Roster set) {
        this.epoch = epoch;
        this.set = set;
        this.verifier = genesis.verifier(epoch, set);
        this.checker = new ProofChecker(genesis.parameters(epoch, set), verifier);
    }

    boolean isFor(long otherEpoch, Roster otherSet) {
        return epoch == otherEpoch && set.equals(otherSet);
    }

    /** Returns what a true proof shows. */
    String check(Claim.Final claim) throws InvalidProofException {
        BlockId block = claim.block();
        BlockId described = claim.headers().get(0).id();
        if (described.slot() != block.slot()) {
            throw wrong("slot: it claims slot " + block.slot() + ", but the block's header is that of slot "
                    + described.slot());
        }
        if (!described.equals(block)) {
            throw wrong("hash: it claims " + block.hash() + ", but the block's header hashes to " + described.hash());
        }
        BlockHeader own = claim.headers().get(0);
        long certifiedEpoch = claim.headers().get(claim.headers().size() - 1).epoch();
        if (certifiedEpoch != epoch) {
            throw wrong("epoch: it claims epoch " + epoch + ", but the certified block is of epoch " + certifiedEpoch);
        }
        List<BlockHeader> descendants =
                new ArrayList<>(claim.headers().subList(1, claim.headers().size()));
        Collections.reverse(descendants);
        FinalityProof proof = new FinalityProof(epoch, block, own, descendants, claim.messages(), claim.certificates());
        // Signers before stake: a changed signer also shifts the stake, which would then get the blame.
        List<Attested> plausible = claim.messages().stream()
                .filter(attested -> isAbout(attested.message(), proof.certified()))
                .toList();
        int forged = verifier.findForged(plausible);
        if (forged >= 0) {
            throw notSigned(plausible.get(forged).message());
        }
        Finality path = checker.checkFinality(proof);
        BitSet signers = new BitSet();
        claim.messages().forEach(attested -> signers.set(attested.message().signer()));
        claim.certificates().forEach(certificate -> signers.or(certificate.signers()));
        long stake = signers.stream().mapToLong(set.stakes()::stakeOf).sum();
        String basis = block.slot() == 0
                ? "it is the genesis block"
                : String.format(
                        Locale.ROOT,
                        "%s path in slot %d%s, signed by %d of %d validators with %.1f%% of stake",
                        StrictJson.label(path),
                        proof.certified().slot(),
                        ofEpoch(),
                        signers.cardinality(),
                        set.stakes().size(),
                        100.0 * stake / set.stakes().totalStake());
        return "block " + block.hash() + " is final in slot " + block.slot() + " (" + basis + ")";
    }

    private boolean isAbout(Signed message, BlockId block) {
        return set.stakes().contains(message.signer())
                && message.kind() != Kind.SLICE
                && message.slot() == block.slot()
                && (!message.kind().namesHash() || message.statement().hash().equals(block.hash()));
    }

    /** Returns what true evidence shows. */
    String check(Claim.Misbehaviour claim) throws InvalidProofException {
        for (Attested vote : List.of(claim.evidence().first(), claim.evidence().second())) {
            if (vote.message().signer() != claim.validator()) {
                throw wrong("signer: it accuses validator " + claim.validator() + ", but holds " + vote.message());
            }
            if (vote.message().slot() != claim.slot()) {
                throw wrong("slot: it claims slot " + claim.slot() + ", but holds " + vote.message());
            }
        }
        checker.checkEvidence(claim.evidence());
        CompactEvidence.requireSame(claim.compact(), CompactEvidence.of(claim.evidence()));
        return "validator " + claim.validator() + ofEpoch() + " cast conflicting votes in slot " + claim.slot() + ": "
                + claim.evidence().first().message().statement() + " and "
                + claim.evidence().second().message().statement();
    }

    private String ofEpoch() {
        return epoch == 0 ? "" : " of epoch " + epoch;
    }

    private static InvalidProofException notSigned(Signed message) {
        return wrong("signer or signature: validator " + message.signer() + " did not sign " + message.statement());
    }

    private static InvalidProofException wrong(String what) {
        return new InvalidProofException("wrong " + what);
    }
}
