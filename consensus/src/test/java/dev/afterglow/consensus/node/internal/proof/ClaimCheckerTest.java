package dev.afterglow.consensus.node.internal.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.Evidence;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ChainRules;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.chain.Stamp;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.tree.StateKeys;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Proofs from a chain whose set has changed twice, as JSON, checked from genesis alone. */
class ClaimCheckerTest {
    private static final Roster SECOND = ScriptedChain.setOf("4,5,6");
    private static final Roster THIRD = ScriptedChain.setOf("7");
    private static final Roster PENDING = ScriptedChain.setOf("3");

    /** The second set serves epoch 2, and the third serves from epoch 3, which begins after slot 24. */
    private static final ScriptedChain CHAIN = new ScriptedChain(1, 1, 1, 1, 1)
            .add(1, "set 4,5,6")
            .add(2, "put old 1", "nonsense", "put other 2")
            .growTo(8)
            .add(9, "set 7")
            .growTo(24)
            .add(25, "put new 3", "set 3")
            .add(28);

    private static final Genesis GENESIS = CHAIN.genesis();
    private static final Hash NETWORK = GENESIS.networkId();
    private static final List<Claim.Witnessed> LINKS = List.of(CHAIN.signed(8, 0, 1, 2), CHAIN.signed(16, 2, 3, 4));
    private static final Claim.Certified LATEST = new Claim.Certified(NETWORK, LINKS, CHAIN.signed(28, 0), List.of());

    private static ClaimChecker.Finding check(JsonNode json) {
        return new ClaimChecker(GENESIS).check(ProofJson.read(json).get(0));
    }

    private static String shown(Claim claim) {
        ClaimChecker.Finding finding = check(ProofJson.write(claim));
        assertThat(finding.holds()).as(finding.text()).isTrue();
        return finding.text();
    }

    private static String refusal(Claim claim, Consumer<ObjectNode> change) {
        ObjectNode json = ProofJson.write(claim);
        change.accept(json);
        ClaimChecker.Finding finding = check(json);
        assertThat(finding.holds()).as(finding.text()).isFalse();
        return finding.text();
    }

    private static String refusal(Claim claim) {
        return refusal(claim, json -> {});
    }

    private static Claim.Certified resting(List<Claim.Witnessed> links, Claim.Witnessed checkpoint) {
        return new Claim.Certified(NETWORK, links, checkpoint, List.of());
    }

    /** Returns the latest checkpoint as a set would sign it that claims to serve that epoch. */
    private static Claim.Witnessed usurpedBy(Roster set, int... signers) {
        Checkpoint real = CHAIN.checkpoint(28);
        Checkpoint claimed = new Checkpoint(
                NETWORK,
                real.epoch(),
                real.block(),
                real.height(),
                real.timeMillis(),
                Hash.ZERO,
                Hash.ZERO,
                real.previous(),
                List.of(set.hash(), set.hash()));
        return ScriptedChain.sign(claimed, set, signers);
    }

    private static Claim.Final finality(BlockHeader... headers) {
        BlockId certified = headers[headers.length - 1].id();
        Attested vote = CHAIN.vote(3, THIRD, 0, new Statement(Kind.NOTAR, certified.slot(), 0, certified.hash()));
        return new Claim.Final(
                NETWORK, new Claim.Epoch(3, THIRD, LINKS), headers[0].id(), List.of(headers), List.of(vote), List.of());
    }

    @Test
    void aValueAndAnAbsenceAreProvenWithTheirTime() {
        assertThat(shown(CHAIN.value(LATEST, "new"))).contains("has the value 0x33", "slot 28 in epoch 3");
        assertThat(shown(CHAIN.value(LATEST, "none"))).contains("has no value");
        assertThat(check(ProofJson.write(LATEST)).time())
                .contains(Instant.ofEpochMilli(ScriptedChain.GENESIS_TIME + 28 * ScriptedChain.SLOT_MILLIS));
    }

    @Test
    void aChangedValueAndAHiddenKeyAreRefused() {
        Claim.Value proof = CHAIN.value(LATEST, "new");
        byte[] key = StateKeys.ofApplication(proof.key());

        assertThat(refusal(proof, json -> json.put("value", "NA=="))).startsWith("wrong value");
        assertThat(refusal(proof, json -> json.putNull("value"))).startsWith("wrong value");
        assertThat(refusal(
                        proof,
                        json -> json.putNull("value")
                                .putObject("other")
                                .put("path", Hash.of(key).toString())
                                .put("valueHash", Hash.of(new byte[] {'3'}).toString())))
                .startsWith("wrong value");
        assertThat(refusal(proof, json -> json.withObject("/checkpoint").put("time", 1)))
                .startsWith("wrong signer or signature");
    }

    @Test
    void anOldReceiptIsProvenByALaterSetThroughTheCheckpointsBetween() {
        List<Checkpoint> earlier =
                LongStream.of(24, 20, 16, 12, 8, 4).mapToObj(CHAIN::checkpoint).toList();
        Claim.Certified basis = new Claim.Certified(NETWORK, LINKS, LATEST.checkpoint(), earlier);
        Claim.Outcome failed = CHAIN.outcome(basis, "nonsense");
        Claim.Outcome succeeded = CHAIN.outcome(basis, "put old 1");

        assertThat(shown(failed)).contains("failed in slot 2");
        assertThat(shown(succeeded)).contains("succeeded in slot 2");
        assertThat(refusal(
                        failed,
                        json -> json.withObject("/receipt")
                                .put("status", "succeeded")
                                .put("spent", true)))
                .startsWith("wrong receipt");
        assertThat(refusal(
                        succeeded,
                        json -> json.withObject("/receipt/events/0/attributes").put("key", "x")))
                .startsWith("wrong receipt");
        assertThat(refusal(succeeded, json -> json.withArray("/earlier").remove(2)))
                .startsWith("wrong hash");
    }

    @Test
    void fortyPercentIsTooLittleAndASignerCountsOnce() {
        Claim.Certified weak = resting(List.of(), CHAIN.signed(4, 0, 1));

        assertThat(refusal(weak)).startsWith("too little stake").contains("40.0%");
        assertThat(new ClaimChecker(GENESIS)
                        .check(weak, Trust.of(GENESIS, Share.WEAK))
                        .holds())
                .isTrue();
        assertThat(refusal(resting(List.of(), CHAIN.signed(4, 0, 1, 1)))).contains("validator 1 is repeated");
        assertThat(refusal(LATEST, json -> json.withArray("/links/1/signatures").remove(0)))
                .startsWith("too little stake");
        assertThat(refusal(
                        LATEST,
                        json -> json.withObject("/checkpoint/signatures/0").put("signer", 1)))
                .contains("has no validator 1");
        assertThat(refusal(
                        weak,
                        json -> json.withObject("/checkpoint/validators/0").put("stake", "99")))
                .startsWith("wrong set");
    }

    @Test
    void sharesAreExactForTheLargestStakes() {
        Roster huge = new Roster(List.of(THIRD.members().get(0).withStake(Long.MAX_VALUE)));

        assertThat(Stream.of(Share.values()).map(share -> share.leastStakeOf(huge)))
                .containsExactly(1844674407370955162L, 3689348814741910323L, 5534023222112865485L);
    }

    @Test
    void anotherNetworksProofIsRefusedUnderEitherId() {
        Genesis other = GENESIS.withRules(new ChainRules(1, 10_000, 4, 8));
        ObjectNode json = ProofJson.write(resting(List.of(), CHAIN.signed(4, 0, 1, 2)));

        assertThat(new ClaimChecker(other).check(ProofJson.read(json).get(0)).text())
                .startsWith("wrong network");
        json.put("network", other.networkId().toString());
        assertThat(new ClaimChecker(other).check(ProofJson.read(json).get(0)).text())
                .startsWith("wrong signer or signature");
    }

    @Test
    void aPendingUnlinkedOrReplacedSetProvesNothing() {
        assertThat(CHAIN.executor().sets().pending()).isEqualTo(PENDING);
        assertThat(refusal(resting(List.of(LINKS.get(0), LINKS.get(1), LATEST.checkpoint()), usurpedBy(PENDING, 0))))
                .startsWith("wrong set");
        assertThat(refusal(resting(LINKS.subList(0, 1), LATEST.checkpoint()))).startsWith("wrong set");
        assertThat(refusal(resting(LINKS, usurpedBy(SECOND, 0, 1, 2)))).startsWith("wrong set");
    }

    @Test
    void whoeverHasSeenALinkNoLongerBelievesTheOldSet() throws InvalidProofException {
        Claim.Certified byOldKeys = resting(List.of(), usurpedBy(GENESIS.roster(), 0, 1, 2));
        ClaimChecker checker = new ClaimChecker(GENESIS);
        Trust informed = Trust.of(GENESIS);
        informed.follow(LINKS);

        assertThat(checker.check(byOldKeys).holds()).isTrue();
        assertThat(checker.check(byOldKeys, informed).text()).startsWith("wrong set");
        Trust recent = Trust.from(GENESIS, CHAIN.checkpoint(20), Share.CONVINCING);
        assertThat(checker.check(LATEST, recent).holds()).isTrue();
        assertThat(checker.check(resting(List.of(), CHAIN.signed(4, 0, 1, 2)), recent)
                        .text())
                .startsWith("wrong epoch");
    }

    @Test
    void anOldSetCannotStretchItsEpochPastWhatIsKnown() {
        Roster old = GENESIS.roster();
        Claim.Witnessed late = ScriptedChain.sign(CHAIN.lastOfEpochOneAt(8000, old), old, 0, 1, 2);
        BlockHeader last = new BlockHeader(8000, CHAIN.checkpoint(12).block(), Hash.ZERO, new Stamp(1, 5));
        Statement notar = new Statement(Kind.NOTAR, last.slot(), 0, last.id().hash());
        List<Attested> votes = Stream.of(0, 1, 2, 3)
                .map(signer -> CHAIN.vote(1, old, signer, notar))
                .toList();
        Claim block = new Claim.Final(
                NETWORK, new Claim.Epoch(1, old, List.of()), last.id(), List.of(last), votes, List.of());
        ClaimChecker checker = new ClaimChecker(GENESIS);
        Trust informed = Trust.of(GENESIS);
        assertThat(checker.check(LATEST, informed).holds()).isTrue();

        for (Claim claim : List.of(resting(List.of(), late), block)) {
            assertThat(checker.check(claim).holds()).isTrue();
            assertThat(checker.check(claim, informed).text()).startsWith("wrong epoch");
        }
    }

    @Test
    void aLastBlockIsProvenThroughAVoidOneWhichIsItselfRefused() {
        BlockHeader last = new BlockHeader(32, CHAIN.checkpoint(28).block(), Hash.ZERO, new Stamp(3, 5));
        BlockHeader beyond = new BlockHeader(33, last.id(), Hash.ZERO, new Stamp(3, 6));
        Claim.Final proof = finality(last, beyond);

        assertThat(shown(proof)).contains("is final in slot 32", "of epoch 3");
        assertThat(refusal(finality(beyond))).startsWith("void block");
        assertThat(refusal(proof, json -> json.put("epoch", 4))).startsWith("wrong epoch");
        assertThat(refusal(proof, json -> json.withArray("/links").remove(1))).startsWith("wrong set");
        assertThat(refusal(proof, json -> json.withObject("/headers/0").put("time", 4)))
                .startsWith("wrong hash");
    }

    @Test
    void evidenceOfALaterEpochHoldsWholeAndCompact() {
        Evidence votes = new Evidence(
                2,
                CHAIN.vote(2, SECOND, 1, new Statement(Kind.NOTAR, 18, 0, NETWORK)),
                CHAIN.vote(2, SECOND, 1, new Statement(Kind.SKIP, 18, 0, Hash.ZERO)));
        Claim claim = new Claim.Misbehaviour(NETWORK, new Claim.Epoch(2, SECOND, LINKS), 1, 18, votes, null);
        byte[] compact = new Field("", ProofJson.write(claim)).get("compact").bytes();

        assertThat(shown(claim)).startsWith("validator 1 of epoch 2 cast conflicting votes in slot 18");
        assertThat(refusal(claim, json -> json.put("compact", "AA=="))).startsWith("wrong compact");
        assertThat(compact.length).isLessThan(Block.MAX_TRANSACTION_BYTES / 2);
        assertThat(CompactEvidence.check(GENESIS, compact, CHAIN.executor()::rosterOf))
                .isEqualTo(new Offence(SECOND.members().get(1), 2, 18));
        for (long epoch : new long[] {1, 9}) {
            byte[] moved = CompactEvidence.of(new Evidence(epoch, votes.first(), votes.second()));
            assertThatThrownBy(() -> CompactEvidence.check(GENESIS, moved, CHAIN.executor()::rosterOf))
                    .isInstanceOf(RefusedException.class);
        }
    }

    @Test
    void twoCheckpointsConvictOnlyIfTheyAreForOneSlot() {
        SignedCheckpoint real = LATEST.checkpoint().signed();
        Function<SignedCheckpoint, Claim> against = other -> new Claim.TwoCheckpoints(
                NETWORK,
                new Claim.Epoch(3, THIRD, LINKS),
                new DoubleSigning(
                        3,
                        0,
                        real.body(),
                        real.signatures().get(0).signature(),
                        other.body(),
                        other.signatures().get(0).signature()),
                null);

        assertThat(shown(against.apply(usurpedBy(THIRD, 0).signed()))).contains("two checkpoints for slot 28");
        assertThat(refusal(against.apply(real))).contains("do not conflict");
        assertThat(refusal(against.apply(
                        ScriptedChain.sign(CHAIN.checkpoint(24), THIRD, 0).signed())))
                .contains("do not conflict");
        assertThat(refusal(against.apply(usurpedBy(PENDING, 0).signed()))).startsWith("wrong signer");
    }

    @Test
    void anUnknownVersionOrFieldIsNamed() {
        assertThatThrownBy(() -> check(ProofJson.write(LATEST).put("version", 2)))
                .hasMessageContaining("proof format 2 is unknown");
        assertThatThrownBy(() -> check(ProofJson.write(LATEST).put("value", "AA==")))
                .hasMessageContaining("'value' is unknown");
    }
}
