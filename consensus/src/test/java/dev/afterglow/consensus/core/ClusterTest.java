package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.BlockSource;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Recovered;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.BlockId;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whole networks, through crashes, stalls and absences. {@link Disk} checks every signature against the journal. */
final class ClusterTest {
    private static final Duration SOON = Duration.ofSeconds(8);

    @Test
    void blocksOfManySlicesFinalizeInEverySlot() {
        Cluster cluster = new Cluster(1, 1, 1, 1);
        Deque<byte[]> waiting = new ArrayDeque<>();
        IntStream.range(0, 40)
                .forEach(i -> waiting.add(ByteBuffer.allocate(7000).putInt(i).array()));
        byte[][] submitted = waiting.toArray(byte[][]::new);
        cluster.nodes.get(0).source = (slot, parent) -> new BlockSource.Feed() {
            @Override
            public long waitingBytes() {
                return waiting.size() * 7000L;
            }

            @Override
            public List<byte[]> take(int maxBytes) {
                return Stream.generate(waiting::poll)
                        .limit(Math.min(waiting.size(), maxBytes / (7000 + BlockSource.OVERHEAD_BYTES)))
                        .toList();
            }
        };
        cluster.passes = message -> !(message instanceof StreamMessage.Blocks);
        cluster.startAll();
        cluster.finalizeUpTo(40, Duration.ofMillis(41 * 400));

        Disk disk = cluster.nodes.get(3).disk;
        assertThat(disk.chain).hasSize(41);
        assertThat(disk.blocks.get(disk.chain.get(1)).transactions()).containsExactly(submitted);
        assertThat(cluster.nodes.get(3).mostLiveSlots).isLessThanOrEqualTo(Window.SLOTS);
    }

    @Test
    void withoutApprovalsBlocksFinalizeButTheLeaderDoesNotRotate() {
        Cluster cluster = new Cluster(1, 1, 1, 1);
        cluster.passes = message -> !(message instanceof StreamMessage.Resend)
                && !(message instanceof Signed signed && !signed.kind().isVote());
        cluster.startAll();
        cluster.run(Duration.ofMinutes(1));

        for (Cluster.Node node : cluster.nodes) {
            assertThat(node.disk.tip().slot()).isEqualTo(4);
            assertThat(node.replica.root()).isEqualTo(Fixtures.GENESIS);
            assertThat(node.proposed).allMatch(block -> block.slot() <= 4);
        }
        cluster.passes = message -> true;
        cluster.finalizeUpTo(8, Duration.ofSeconds(15));
    }

    @Test
    void aNodeThatGetsNoShredsRepairsEveryBlock() {
        Cluster cluster = new Cluster(85, 15);
        cluster.passes = message -> !(message instanceof Shred);
        cluster.startAll();
        cluster.finalizeUpTo(4, SOON);
        assertThat(cluster.nodes.get(1).disk.chain).hasSize(5);
    }

    /** Neither node has 60% alone, so each restart must bring back all that the other needs. */
    @Test
    void aKillBetweenAnyTwoStepsNeverPutsTwoMessagesUnderOneKey() {
        for (int victim = 0; victim < 2; victim++) {
            for (int step = 0; step < 40; step++) {
                killAt(victim, step, true);
                killAt(victim, step, false);
            }
        }
    }

    @Test
    void aBlockOutlivesAPowerCutAtAllItsVoters() {
        Cluster cluster = new Cluster(1, 1, 1, 1);
        cluster.passes = message -> !(message instanceof Signed);
        cluster.startAll();
        cluster.runUntil(SOON, () -> cluster.nodes.stream().noneMatch(node -> node.sent.isEmpty()));
        BlockId voted = cluster.nodes.get(0).proposed.get(0);
        cluster.nodes.forEach(node -> node.kill(true));

        assertThat(cluster.nodes).allMatch(node -> node.disk.blocks.containsKey(voted));
        cluster.passes = message -> true;
        cluster.startAll();
        cluster.finalizeUpTo(6, SOON);
        assertThat(cluster.nodes.get(0).disk.chain).contains(voted);
    }

    @Test
    void repeatedPowerCutsAtAllOfSixtyPercentLoseNoFinalBlock() {
        Cluster cluster = new Cluster(1, 1, 1, 1, 1);
        List<Cluster.Node> running = cluster.nodes.subList(0, 3);
        Random random = new Random(1);
        Set<BlockId> reported = new HashSet<>();
        for (int round = 0; round < 50; round++) {
            running.forEach(Cluster.Node::start);
            cluster.run(Duration.ofMillis(random.nextInt(4000)));
            running.forEach(node -> reported.addAll(node.disk.chain));
            running.forEach(node -> node.kill(true));
        }
        running.forEach(Cluster.Node::start);
        long highest = reported.stream().mapToLong(BlockId::slot).max().orElseThrow();
        cluster.finalizeUpTo(highest + 8, Duration.ofMinutes(2));
        assertThat(reported).hasSizeGreaterThan(10);
        assertThat(running.get(0).disk.chain).containsAll(reported);
    }

    @Test
    void aNodeThatVotedForABlockThatLostFollowsTheFinalizedChain() {
        Cluster cluster = new Cluster(10, 45, 45);
        Cluster.Node leader = cluster.nodes.get(0);
        cluster.passes = message -> !(message instanceof Shred);
        cluster.startAll();
        cluster.runUntil(SOON, () -> !leader.sent.isEmpty());
        BlockId lost = leader.sent.get(0).statement().block();
        assertThat(leader.proposed).containsExactly(lost);
        leader.kill(true);
        cluster.passes = message -> true;
        cluster.finalizeUpTo(6, SOON);

        leader.start();
        cluster.finalizeUpTo(8, SOON);
        assertThat(leader.disk.chain).doesNotContain(lost);
    }

    @Test
    void aStallIsHealedMuchLaterWhereverItBegins() {
        for (int start : new int[] {100, 415, 425, 435, 1635, 1650, 3000}) {
            Cluster cluster = new Cluster(1, 1, 1, 1);
            cluster.startAll();
            cluster.run(Duration.ofMillis(start));
            cluster.passes = message -> false;
            cluster.run(Duration.ofHours(1));
            long stalledAt = cluster.nodes.get(0).disk.tip().slot();
            assertThat(stalledAt).isLessThanOrEqualTo(start / 400);

            cluster.passes = message -> true;
            cluster.finalizeUpTo(stalledAt + 8, Duration.ofSeconds(20));
        }
    }

    @Test
    void aRunOfSkipsLongerThanTheLookAheadAndTheKeysEnds() {
        Cluster cluster = new Cluster(1, 1, 1, 1);
        List<Cluster.Node> running = cluster.nodes.subList(0, 3);
        cluster.passes = message -> !(message instanceof Shred);
        running.forEach(Cluster.Node::start);
        Replica first = running.get(0).replica;
        cluster.runUntil(Duration.ofHours(2), () -> first.horizon() > 3 * Parameters.LOOK_AHEAD);
        assertThat(first.root()).isEqualTo(Fixtures.GENESIS);

        // From here on the newcomer is needed, and all that it hears at first is too far ahead.
        cluster.nodes.get(3).start();
        cluster.run(Duration.ofSeconds(5));
        cluster.nodes.get(2).kill(true);
        cluster.passes = message -> true;
        cluster.finalizeUpTo(first.horizon(), Duration.ofMinutes(10));
    }

    @Test
    void aNodeAwayLongerThanItsKeysLastCatchesUpInBoundedStateThenVotesAndLeads() {
        Cluster cluster = new Cluster(95, 5);
        Cluster.Node present = cluster.nodes.get(0);
        Cluster.Node away = cluster.nodes.get(1);
        cluster.startAll();
        cluster.finalizeUpTo(2, SOON);
        away.kill(true);
        cluster.runUntil(Duration.ofHours(1), () -> present.disk.chain.size() > Recovered.MAX_HEADERS + 500);
        long gapEnd = present.disk.tip().slot();

        away.start();
        cluster.finalizeUpTo(gapEnd, Duration.ofSeconds(2));
        assertThat(away.mostLiveSlots).isLessThanOrEqualTo(Recovered.MAX_HEADERS);
        away.proposed.clear();
        cluster.runUntil(Duration.ofMinutes(10), () -> !away.proposed.isEmpty());
        BlockId led = away.proposed.get(0);
        cluster.finalizeUpTo(led.slot(), SOON);
        assertThat(present.disk.chain).contains(led);
        assertThat(away.sent).anyMatch(vote -> vote.kind() == Kind.NOTAR && vote.slot() > gapEnd);
        assertThat(away.replica.liveSlots()).isLessThanOrEqualTo(2 * Window.SLOTS);
    }

    private static void killAt(int victim, int step, boolean powerToo) {
        Cluster cluster = new Cluster(1, 1);
        Cluster.Node node = cluster.nodes.get(victim);
        int[] steps = {0};
        node.beforeEffect = effect -> {
            if (isStep(effect) && steps[0]++ == step) {
                node.kill(powerToo);
            }
        };
        cluster.startAll();
        cluster.runUntil(SOON, () -> node.replica == null);
        cluster.run(Duration.ofMillis(50));
        node.start();
        cluster.finalizeUpTo(5, SOON);
    }

    private static boolean isStep(Effect effect) {
        return effect instanceof Effect.StoreBlock
                || effect instanceof Effect.Journal
                || effect instanceof Effect.Sync
                || effect instanceof Effect.StoreRoot
                || effect instanceof Effect.RaiseFloor
                || effect instanceof Effect.Commit
                || (effect instanceof Effect.Broadcast broadcast && broadcast.datagram() instanceof Signed);
    }
}
