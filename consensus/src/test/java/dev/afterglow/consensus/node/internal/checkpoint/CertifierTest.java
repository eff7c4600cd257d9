package dev.afterglow.consensus.node.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.consensus.core.internal.proof.InvalidProofException;
import dev.afterglow.consensus.node.internal.checkpoint.Bench.Member;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.AskSignature;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Reply;
import dev.afterglow.consensus.node.internal.checkpoint.CheckpointFrame.Signature;
import dev.afterglow.consensus.node.internal.checkpoint.Neighbours.Role;
import dev.afterglow.consensus.node.internal.execution.DivergedException;
import dev.afterglow.consensus.node.internal.proof.Claim;
import dev.afterglow.consensus.node.internal.proof.CompactEvidence;
import dev.afterglow.consensus.node.internal.proof.Endorsement;
import dev.afterglow.consensus.node.internal.proof.Link;
import dev.afterglow.consensus.node.internal.proof.LinkedCheckpoint;
import dev.afterglow.consensus.node.internal.proof.ScriptedChain;
import dev.afterglow.ledger.Offence;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.checkpoint.Checkpoint;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.CheckpointLog;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertifierTest {
    /** Long enough to sign and verify, and too short for a second round of requests. */
    private static final int A_MOMENT = 200;

    private static final int SOME_ROUNDS = 2_000;

    private final ScriptedChain chain = new ScriptedChain(1, 1, 1, 1);

    @TempDir
    Path folder;

    private static Signature signature(ScriptedChain chain, Checkpoint body, int signer) {
        Claim.Witnessed signed = ScriptedChain.sign(body, chain.set(body.signingSet()), signer);
        return new Signature(body, signed.signed().signatures().get(0));
    }

    private static Signature forgery(Checkpoint body, int signer) {
        return new Signature(body, new Endorsement(signer, new byte[Endorsement.SIGNATURE_BYTES]));
    }

    private static void meet(Member member, int... links) {
        IntStream.of(links).forEach(link -> member.certifier.onLinkUp(link, Role.PEER));
    }

    private Checkpoint oddCheckpoint() {
        BlockExecutor odd = chain.newExecutor(true);
        chain.blocks().forEach(odd::apply);
        return Objects.requireNonNull(odd.lastCheckpoint());
    }

    @Test
    void theLargestSignersAreVerifiedAndNoMoreThanItTakes() {
        ScriptedChain uneven = new ScriptedChain(5, 5, 40, 20, 20, 10).growTo(4);
        Checkpoint body = uneven.checkpoint(4);
        try (Bench bench = new Bench(folder, uneven)) {
            Member member = bench.add(0);
            meet(member, 1, 2, 3, 4, 5);
            // All come before execution. Had a forgery been verified, it would be counted.
            member.hear(1, forgery(body, 1));
            member.hear(5, forgery(body, 5));
            member.hear(4, forgery(body, 4));
            member.hear(3, signature(uneven, body, 3));
            member.hear(2, signature(uneven, body, 2));
            member.execute();

            bench.run(40);
            assertThat(bench.sent).noneMatch(frame -> frame.tag() == CheckpointFrame.SIGNATURE);
            bench.run(A_MOMENT);

            assertThat(member.signersAt(4)).containsExactly(2, 3);
            assertThat(member.rejected).isZero();
            assertThat(member.proven).hasSize(1);
            assertThat(bench.sent)
                    .filteredOn(frame -> frame.tag() == CheckpointFrame.SIGNATURE)
                    .hasSize(5);
        }
    }

    @Test
    void itTakesMoreThanFortyPercentAndNobodyCanTakeAnothersPlace() {
        ScriptedChain five = new ScriptedChain(1, 1, 1, 1, 1).growTo(4);
        Checkpoint body = five.checkpoint(4);
        try (Bench bench = new Bench(folder, five)) {
            Member member = bench.add(0).execute();
            meet(member, 1, 2, 3, 4);
            member.hear(1, signature(five, body, 1));
            member.hear(3, signature(five, body, 1));
            member.hear(4, forgery(body, 2));
            bench.run(A_MOMENT);
            assertThat(member.archive.latest()).isNull();
            assertThat(member.rejected).isOne();

            member.hear(2, signature(five, body, 2));
            bench.run(A_MOMENT);
            assertThat(member.signersAt(4)).containsExactly(0, 1, 2);
        }
    }

    @Test
    void lostSignaturesAreAskedForAgainAndAFollowerGetsTheProof() {
        chain.growTo(4);
        try (Bench bench = new Bench(folder, chain)) {
            Member first = bench.add(0).execute();
            Member follower = bench.add(7).execute();
            bench.peer(first, bench.add(1).execute());
            bench.follow(follower, first);
            bench.lost = frame -> frame.tag() == CheckpointFrame.SIGNATURE;
            bench.run(A_MOMENT);
            assertThat(first.archive.latest()).isNull();

            bench.lost = frame -> false;
            bench.run(SOME_ROUNDS);

            assertThat(first.signersAt(4)).containsExactly(0, 1);
            assertThat(follower.signersAt(4)).containsExactly(0, 1);
            assertThat(follower.certifier.confirmedSlot()).isEqualTo(4);
            assertThat(follower.certifier.isNeeded()).isFalse();
            assertThat(bench.sent).noneMatch(frame -> frame.from() == 7 && frame.tag() == CheckpointFrame.SIGNATURE);
        }
    }

    @Test
    void oneDissenterIsNamedAndMoreThanFortyPercentStopTheNode() {
        chain.add(4, "put k v");
        Checkpoint other = oddCheckpoint();
        try (Bench bench = new Bench(folder, chain)) {
            Member member = bench.add(0).execute();
            meet(member, 1, 2, 3);
            bench.run(A_MOMENT);

            member.hear(3, forgery(other, 3));
            member.hear(1, signature(chain, other, 1));
            member.hear(3, signature(chain, other, 1));
            assertThat(member.certifier.dissenters()).containsExactly(1);
            member.certifier.onLinkDown(1);
            member.certifier.onLinkDown(3);
            assertThat(member.certifier.dissenters()).isEmpty();

            assertThatThrownBy(() -> member.hear(2, signature(chain, other, 2)))
                    .isInstanceOf(DivergedException.class)
                    .hasMessageContaining("after slot 4", "validators [1, 2]");
        }
    }

    @Test
    void aFollowerStopsWhenItsOwnResultIsNotTheProvenOne() {
        chain.add(4, "put k v");
        try (Bench bench = new Bench(folder, chain)) {
            Member follower = bench.add(7, true);
            follower.certifier.onLinkUp(0, Role.SOURCE);
            follower.hear(0, new Reply(chain.signed(4, 0, 1).signed(), null));
            follower.execute();

            assertThatThrownBy(() -> bench.run(A_MOMENT)).isInstanceOf(DivergedException.class);
        }
    }

    @Test
    void twoSignaturesForOneBlockAreEvidenceInEitherOrder() {
        chain.add(4, "put k v");
        Checkpoint other = oddCheckpoint();
        try (Bench bench = new Bench(folder, chain)) {
            for (int number : new int[] {0, 2}) {
                Member member = bench.add(number).execute();
                meet(member, 1);
                bench.run(10);
                member.hear(1, signature(chain, number == 0 ? other : chain.checkpoint(4), 1));
                member.hear(1, signature(chain, number == 0 ? chain.checkpoint(4) : other, 1));

                assertThat(member.archive.evidence()).hasSize(1);
                byte[] compact = CompactEvidence.of(member.archive.evidence().get(0));
                assertThat(CompactEvidence.check(chain.genesis(), compact, chain.executor()::rosterOf))
                        .isEqualTo(
                                new Offence(chain.genesis().roster().members().get(1), 0, 4));
            }
        }
    }

    @Test
    void aLinkIsAskedForAfterARestartUntilThoseWhoLeftHaveSignedIt() {
        // The link is at slot 8, and its set serves from slot 17 on. By slot 60 it is no longer among the recent.
        chain.add(1, "set 4,5").growTo(60);
        try (Bench bench = new Bench(folder, chain)) {
            Member joiner = bench.add(4).execute();
            bench.run(A_MOMENT);
            joiner.restart();
            Member leaver = bench.add(0).execute();
            bench.follow(leaver, joiner);
            bench.run(SOME_ROUNDS);
            assertThat(joiner.archive.settledSlot()).isEqualTo(7);
            assertThat(joiner.archive.linkSlotsTo(2, ScriptedChain.setOf("4,5").hash()))
                    .isNull();
            assertThat(leaver.certifier.isNeeded()).isTrue();

            bench.follow(bench.add(1).execute(), joiner);
            bench.run(SOME_ROUNDS);

            assertThat(joiner.signersAt(8)).containsExactly(0, 1);
            assertThat(joiner.archive.settledSlot()).isEqualTo(60);
            assertThat(leaver.certifier.isNeeded()).isFalse();
            joiner.store.checkpoints().pruneBelow(1_000);
            joiner.restart();
            assertThat(joiner.archive.linkSlotsTo(2, ScriptedChain.setOf("4,5").hash()))
                    .containsExactly(8L);
        }
    }

    @Test
    void aLeaverIsNeededUntilTheNewSetHasProvenACheckpoint() {
        ScriptedChain alone = new ScriptedChain(1).add(1, "set 4").growTo(16);
        try (Bench bench = new Bench(folder, alone)) {
            Member leaver = bench.add(0).execute();
            Member joiner = bench.add(4);
            bench.peer(leaver, joiner);
            bench.run(A_MOMENT);
            alone.growTo(20);
            leaver.execute();
            bench.run(SOME_ROUNDS);
            assertThat(leaver.certifier.isNeeded()).isTrue();

            joiner.execute();
            bench.run(SOME_ROUNDS);
            assertThat(leaver.certifier.isNeeded()).isFalse();
            assertThat(joiner.certifier.isNeeded()).isTrue();
        }
    }

    @Test
    void aNodeThatWasAwayLearnsTheFixedSetsButNoPendingOne() throws InvalidProofException {
        // Two changes in a row, and a run of skips that overshoots two epochs. The last change stays pending.
        chain.add(1, "set 4,5")
                .add(8)
                .add(9, "set 6")
                .add(33)
                .add(40)
                .add(41, "set 7")
                .add(44);
        try (Bench bench = new Bench(folder, chain)) {
            Member source = bench.add(5);
            LinkedCheckpoint linked = new LinkedCheckpoint(
                    List.of(
                            new Link(chain.signed(8, 0, 1).signed(), ScriptedChain.setOf("4,5")),
                            new Link(chain.signed(33, 2, 3).signed(), ScriptedChain.setOf("6"))),
                    chain.signed(44, 0).signed());
            source.archive.adopt(linked);
            Member away = bench.add(7);
            away.certifier.onLinkUp(1, Role.SOURCE);
            // Its first source offers a later link without the earlier one, and is silent from then on.
            away.hear(
                    1, new Reply(linked.links().get(1).signed(), linked.links().get(1)));
            assertThat(away.rejected).isOne();
            assertThat(away.archive.fixedSet(2)).isNull();
            bench.follow(away, source);

            bench.run(SOME_ROUNDS);

            assertThat(away.proven).extracting(proven -> proven.signed().slot()).containsExactly(8L, 33L, 44L);
            assertThat(away.archive.fixedSet(1)).isEqualTo(chain.genesis().roster());
            assertThat(away.archive.fixedSet(4)).isEqualTo(ScriptedChain.setOf("4,5"));
            assertThat(away.archive.fixedSet(5)).isEqualTo(ScriptedChain.setOf("6"));
            assertThat(away.archive.fixedSet(6)).isEqualTo(ScriptedChain.setOf("6"));
            assertThat(away.archive.fixedSet(7)).isNull();
            assertThat(Objects.requireNonNull(away.archive.linked(44)).check(chain.genesis()))
                    .hasSize(2);
        }
    }

    @Test
    void aSetThatHasRetiredCanNeitherTakeTheChainBackNorStopANode() {
        chain.add(1, "set 4").growTo(24);
        Roster retired = chain.genesis().roster();
        try (Bench bench = new Bench(folder, chain)) {
            Member member = bench.add(4).execute();
            member.archive.put(new Link(chain.signed(8, 0, 1).signed(), ScriptedChain.setOf("4")));
            bench.run(A_MOMENT);
            meet(member, 1);
            bench.run(SOME_ROUNDS);

            for (long slot : new long[] {8000, 21, 16}) {
                Checkpoint forged = chain.lastOfEpochOneAt(slot, retired);
                member.hear(
                        1,
                        new Reply(ScriptedChain.sign(forged, retired, 0, 1, 2).signed(), null));
            }

            assertThat(member.rejected).isEqualTo(3);
            assertThat(member.archive.latestSlot()).isEqualTo(24);
            assertThat(member.archive.fixedSet(1000)).isNull();
        }
    }

    @Test
    void repliesMustBeAskedForAndTrueAndRequestsHaveABudget() {
        chain.growTo(4);
        try (Bench bench = new Bench(folder, chain)) {
            Member member = bench.add(0);
            member.certifier.onLinkUp(9, Role.GUEST);
            member.hear(9, new Reply(chain.signed(4, 1, 2).signed(), null));
            meet(member, 1);
            member.hear(1, new Reply(chain.signed(4, 1).signed(), null));
            assertThat(member.rejected).isEqualTo(2);
            assertThat(member.archive.latest()).isNull();

            member.execute();
            bench.run(A_MOMENT);
            IntStream.range(0, 1_000).forEach(request -> member.hear(9, new AskSignature(4)));
            bench.run(10);
            assertThat(bench.sent).filteredOn(frame -> frame.to() == 9).hasSize(64);
        }
    }

    @Test
    void oldSignaturesAreThinnedToOneInAStretch() {
        try (Bench bench = new Bench(folder, chain)) {
            CheckpointLog log = bench.add(0).store.checkpoints();
            for (long slot : new long[] {8, 200, 256, 300, 512, 600, 1_030, 16}) {
                log.put(slot, new ByteWriter().varint(slot).toBytes());
            }

            assertThat(LongStream.of(0, 201, 301, 601).mapToObj(slot -> log.from(slot, ByteReader::slot)))
                    .containsExactly(200L, 300L, 600L, 1_030L);
        }
    }
}
