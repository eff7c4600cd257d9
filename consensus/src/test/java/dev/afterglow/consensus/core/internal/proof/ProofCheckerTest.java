package dev.afterglow.consensus.core.internal.proof;

import static dev.afterglow.consensus.core.Fixtures.signedBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.FakeKeys;
import dev.afterglow.consensus.core.Fixtures;
import dev.afterglow.consensus.core.internal.Finality;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

final class ProofCheckerTest {
    private static final Block PARENT = new Block(1, Fixtures.GENESIS, List.of());
    private static final Block CHILD = new Block(3, PARENT.id(), List.of());
    private static final BlockId BLOCK = CHILD.id();
    private static final BlockId RIVAL = new BlockId(3, new Hash(1, 2, 3, 4));

    // Validator 4 holds the one unit by which the others miss each threshold.
    private final Parameters parameters =
            Fixtures.parameters(new long[] {199, 400, 200, 200, 1}, 256, schedule -> true);
    private final ProofChecker checker = new ProofChecker(parameters, new FakeKeys(0, parameters, false));
    private final List<Attested> fast = signedBy(Kind.NOTAR, BLOCK, 0, 1, 2, 4);
    private final List<Attested> notar = signedBy(Kind.NOTAR, BLOCK, 0, 1, 4);

    @Test
    void votesOrApprovalsExactlyAtTheirThresholdsFinalize() throws InvalidProofException {
        List<Attested> approved = signedBy(Kind.APPROVE_NOTAR, BLOCK, 0, 4);
        assertThat(checker.checkFinality(proof(fast))).isEqualTo(Finality.FAST);
        assertThat(checker.checkFinality(proof(notar, signedBy(Kind.FINAL, BLOCK, 0, 1, 4))))
                .isEqualTo(Finality.SLOW);
        assertThat(checker.checkFinality(proof(approved, signedBy(Kind.APPROVE_FAST_FINAL, BLOCK, 0, 4))))
                .isEqualTo(Finality.FAST);
        assertThat(checker.checkFinality(proof(approved, signedBy(Kind.APPROVE_FINAL, BLOCK, 0, 4))))
                .isEqualTo(Finality.SLOW);
    }

    @Test
    void oneUnitLessDoesNot() {
        List<Attested> finals = signedBy(Kind.FINAL, BLOCK, 1, 2);
        refused(proof(signedBy(Kind.NOTAR, BLOCK, 0, 1), finals), "too little stake for Notar: votes hold 59.9%");
        refused(proof(signedBy(Kind.APPROVE_NOTAR, BLOCK, 0), finals), "approvals 19.9% of 20%");
        refused(proof(signedBy(Kind.NOTAR, BLOCK, 0, 1, 2)), "too little stake to finalize: notar votes hold 79.9%");
        refused(proof(notar, signedBy(Kind.FINAL, BLOCK, 0, 1)), "final votes 59.9%");
        refused(proof(notar, signedBy(Kind.APPROVE_FINAL, BLOCK, 0)), "too little stake to finalize");
        refused(proof(notar, signedBy(Kind.APPROVE_FAST_FINAL, BLOCK, 0)), "too little stake to finalize");
    }

    @Test
    void fallbacksDoNotNotarize() {
        List<Attested> finals = signedBy(Kind.FINAL, BLOCK, 1, 2);
        refused(proof(signedBy(Kind.NOTAR_FALLBACK, BLOCK, 1, 2), finals), "too little stake for Notar");
        refused(proof(signedBy(Kind.APPROVE_NOTAR_FALLBACK, BLOCK, 1, 2), finals), "too little stake for Notar");
    }

    @Test
    void anApprovalByReferenceCountsOnlyWithItsVote() throws InvalidProofException {
        List<Attested> reference = signedBy(Kind.APPROVE_NOTAR_BY_REFERENCE, BLOCK, 2);
        List<Attested> finals = signedBy(Kind.APPROVE_FINAL, BLOCK, 2);
        refused(proof(reference, finals), "too little stake for Notar");
        refused(proof(reference, finals, signedBy(Kind.NOTAR, RIVAL, 2)), "wrong hash");
        assertThat(checker.checkFinality(proof(reference, finals, signedBy(Kind.NOTAR, BLOCK, 2))))
                .isEqualTo(Finality.SLOW);
    }

    @Test
    void aChangedHashSlotOrSignerIsNamed() {
        refused(new FinalityProof(RIVAL, List.of(), fast), "wrong hash");
        refused(new FinalityProof(new BlockId(4, BLOCK.hash()), List.of(), fast), "wrong slot");
        refused(proof(fast, signedBy(Kind.NOTAR, BLOCK, 5)), "genesis has no validator 5");
        refused(proof(notar, signedBy(Kind.NOTAR, BLOCK, 1)), "is repeated");
        refused(proof(fast, signedBy(Kind.SLICE, BLOCK, 3)), "no vote or approval");
        refused(proof(notar, List.of(forged(Kind.NOTAR, 2))), "validator 2 of this network did not sign");
    }

    @Test
    void headersLinkAnAncestorToTheCertifiedBlock() throws InvalidProofException {
        List<BlockHeader> headers = List.of(CHILD.header(), PARENT.header());
        assertThat(checker.checkFinality(new FinalityProof(Fixtures.GENESIS, headers, fast)))
                .isEqualTo(Finality.FAST);
        refused(new FinalityProof(PARENT.id(), headers, fast), "wrong slot: the header of slot 1");
        refused(new FinalityProof(new BlockId(0, RIVAL.hash()), headers, fast), "wrong hash: the header of slot 1");
    }

    @Test
    void onlyGenesisNeedsNoMessages() throws InvalidProofException {
        assertThat(checker.checkFinality(new FinalityProof(Fixtures.GENESIS, List.of(), List.of())))
                .isEqualTo(Finality.FAST);
        refused(new FinalityProof(new BlockId(0, RIVAL.hash()), List.of(), List.of()), "too little stake");
    }

    @Test
    void aRootProofNeedsSixtyPercentOfApprovalsForItsOwnBlock() throws InvalidProofException {
        List<Attested> almost = signedBy(Kind.APPROVE_NOTAR_BY_REFERENCE, BLOCK, 0, 1);
        FinalityProof root = proof(fast, almost, signedBy(Kind.APPROVE_NOTAR_FALLBACK, BLOCK, 4));
        assertThat(checker.checkRoot(root)).isEqualTo(Finality.FAST);
        refused(
                () -> checker.checkRoot(proof(fast, almost, signedBy(Kind.APPROVE_NOTAR, BLOCK, 1))),
                "approvals hold 59.9%");
        refused(
                () -> checker.checkRoot(new FinalityProof(PARENT.id(), List.of(CHILD.header()), root.messages())),
                "approvals hold 0.0%");
        refused(
                () -> checker.checkRoot(proof(signedBy(Kind.APPROVE_NOTAR, BLOCK, 1, 2))),
                "too little stake to finalize");
    }

    @Test
    void evidenceIsTwoValidConflictingVotesOfOneValidatorInOneSlot() throws InvalidProofException {
        Attested vote = notar.get(0);
        checker.checkEvidence(
                new Evidence(0, vote, signedBy(Kind.NOTAR, RIVAL, 0).get(0)));
        for (List<Attested> other : List.of(
                notar,
                signedBy(Kind.SKIP, BLOCK, 1),
                signedBy(Kind.SKIP, PARENT.id(), 0),
                signedBy(Kind.NOTAR_FALLBACK, RIVAL, 0))) {
            refused(() -> checker.checkEvidence(new Evidence(0, vote, other.get(0))), "do not conflict");
        }
        refused(() -> checker.checkEvidence(new Evidence(0, vote, forged(Kind.SKIP, 0))), "did not sign");
    }

    private void refused(FinalityProof proof, String reason) {
        refused(() -> checker.checkFinality(proof), reason);
    }

    private static void refused(ThrowingCallable check, String reason) {
        assertThatThrownBy(check).isInstanceOf(InvalidProofException.class).hasMessageContaining(reason);
    }

    private static Attested forged(Kind kind, int signer) {
        return FakeKeys.attested(FakeKeys.forged(signer, Fixtures.statement(kind, BLOCK)));
    }

    @SafeVarargs
    private static FinalityProof proof(List<Attested>... parts) {
        List<Attested> messages = new ArrayList<>();
        for (List<Attested> part : parts) {
            messages.addAll(part);
        }
        return new FinalityProof(BLOCK, List.of(), messages);
    }
}
