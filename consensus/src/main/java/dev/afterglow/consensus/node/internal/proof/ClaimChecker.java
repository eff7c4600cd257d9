package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.consensus.core.internal.AttestationVerifier;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Proof;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.core.internal.proof.ProofChecker;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Checks proofs and evidence from genesis alone, and names what is wrong with a false one. */
public final class ClaimChecker {
    /** Whether a claim holds; the text says what it shows, or what is wrong. */
    public record Finding(boolean holds, String text) {}

    private final Genesis genesis;
    private final AttestationVerifier verifier;
    private final ProofChecker checker;

    public ClaimChecker(Genesis genesis) {
        this.genesis = genesis;
        this.verifier = genesis.verifier();
        this.checker = new ProofChecker(genesis.parameters(), verifier);
    }

    public Finding check(Claim claim) {
        if (!claim.network().equals(genesis.networkId())) {
            return wrong(
                    "network: it is for " + claim.network() + ", but this genesis is that of " + genesis.networkId());
        }
        try {
            return claim instanceof Claim.Final finality
                    ? checkFinality(finality)
                    : checkMisbehaviour((Claim.Misbehaviour) claim);
        } catch (InvalidProofException e) {
            return new Finding(false, String.valueOf(e.getMessage()));
        }
    }

    private Finding checkFinality(Claim.Final claim) throws InvalidProofException {
        BlockId block = claim.block();
        BlockId described = claim.headers().get(0).id();
        if (described.slot() != block.slot()) {
            return wrong("slot: it claims slot " + block.slot() + ", but the block's header is that of slot "
                    + described.slot());
        }
        if (!described.equals(block)) {
            return wrong("hash: it claims " + block.hash() + ", but the block's header hashes to " + described.hash());
        }
        List<BlockHeader> descendants =
                new ArrayList<>(claim.headers().subList(1, claim.headers().size()));
        Collections.reverse(descendants);
        Proof proof = new Proof(block, descendants, claim.messages(), claim.certificates());
        // Signers before stake: a changed signer also shifts the stake, which would then get the blame.
        List<Attested> plausible = claim.messages().stream()
                .filter(attested -> isAbout(attested.message(), proof.certified()))
                .toList();
        int forged = verifier.findForged(plausible);
        if (forged >= 0) {
            return notSigned(plausible.get(forged).message());
        }
        Finality path = checker.checkFinality(proof);
        BitSet signers = new BitSet();
        claim.messages().forEach(attested -> signers.set(attested.message().signer()));
        claim.certificates().forEach(certificate -> signers.or(certificate.signers()));
        long stake = signers.stream().mapToLong(genesis.validators()::stakeOf).sum();
        String basis = block.slot() == 0
                ? "it is the genesis block"
                : String.format(
                        Locale.ROOT,
                        "%s path in slot %d, signed by %d of %d validators with %.1f%% of stake",
                        StrictJson.label(path),
                        proof.certified().slot(),
                        signers.cardinality(),
                        genesis.validators().size(),
                        100.0 * stake / genesis.validators().totalStake());
        return new Finding(true, "block " + block.hash() + " is final in slot " + block.slot() + " (" + basis + ")");
    }

    private boolean isAbout(Signed message, BlockId block) {
        return genesis.validators().contains(message.signer())
                && message.kind() != Kind.SLICE
                && message.slot() == block.slot()
                && (!message.kind().namesHash() || message.statement().hash().equals(block.hash()));
    }

    private Finding checkMisbehaviour(Claim.Misbehaviour claim) throws InvalidProofException {
        for (Attested vote : List.of(claim.evidence().first(), claim.evidence().second())) {
            if (vote.message().signer() != claim.validator()) {
                return wrong("signer: it accuses validator " + claim.validator() + ", but holds " + vote.message());
            }
            if (vote.message().slot() != claim.slot()) {
                return wrong("slot: it claims slot " + claim.slot() + ", but holds " + vote.message());
            }
        }
        checker.checkEvidence(claim.evidence());
        return new Finding(
                true,
                "validator " + claim.validator() + " cast conflicting votes in slot " + claim.slot() + ": "
                        + claim.evidence().first().message().statement() + " and "
                        + claim.evidence().second().message().statement());
    }

    private static Finding notSigned(Signed message) {
        return wrong("signer or signature: validator " + message.signer() + " did not sign " + message.statement());
    }

    private static Finding wrong(String what) {
        return new Finding(false, "wrong " + what);
    }
}
