package dev.afterglow.testnet.internal.measure;

import static dev.afterglow.testnet.internal.measure.FinalityPath.ANCESTOR;
import static dev.afterglow.testnet.internal.measure.FinalityPath.FAST;
import static dev.afterglow.testnet.internal.measure.FinalityPath.SLOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class RecorderTest {
    private static final long FIRST = RunPlan.WARM_UP_SLOTS + 1;
    private static final int CRASHED = 3;

    private final List<Long> closed = new ArrayList<>();

    /** Nodes 0 to 2 hold 50, 30 and 20% of the running stake. Node 3 is down, and leads the slots that 100 divides. */
    private Recorder recorder(OptionalLong slots, long crashedStake) {
        ValidatorSet validators = ValidatorSet.of(50, 30, 20, crashedStake);
        Faults faults = Faults.of(validators, BitSet.valueOf(new long[] {1 << CRASHED}), new BitSet());
        RunPlan plan = new RunPlan(
                Topology.uniform(validators, Duration.ZERO),
                faults,
                List.of("wots"),
                256,
                slots,
                Duration.ofSeconds(1),
                1,
                0);
        return new Recorder(plan, "wots", 0, slot -> slot % 100 == 0 ? CRASHED : 1, block -> closed.add(block.slot()));
    }

    private Recorder recorder(long slots) {
        return recorder(OptionalLong.of(slots), 10);
    }

    private static long at(long slot, long millis) {
        return (slot * 1000 + millis) * 1_000_000;
    }

    private static Hash hash(long slot) {
        return new Hash(slot, 0, 0, 0);
    }

    private static void block(Recorder recorder, long slot, long... millisByNode) {
        for (int node = 0; node < millisByNode.length; node++) {
            recorder.finalized(node, slot, hash(slot), node == 2 ? SLOW : FAST, at(slot, millisByNode[node]));
        }
        recorder.lastSliceBegan(slot, at(slot, 0));
    }

    @Test
    void latencyIsByRunningStakeAndAveragedOverCountedBlocks() {
        Recorder recorder = recorder(2);
        block(recorder, FIRST - 1, 900, 900, 900);
        block(recorder, FIRST, 10, 20, 40);
        assertThat(recorder.isComplete()).isFalse();
        block(recorder, FIRST + 1, 30, 10, 60);
        block(recorder, FIRST + 2, 900, 900, 900);
        assertThat(recorder.isComplete()).isTrue();
        assertThat(recorder.progress()).isEqualTo(new Recorder.Progress(FIRST + 2, 2, 0, 30));

        RunResult result = recorder.finish().build();
        StakeCurve curve = result.latencies().curve(Milestone.FINAL);
        assertThat(List.of(1, 50, 51, 80, 81, 100).stream().map(curve::at))
                .containsExactly(10.0, 20.0, 25.0, 25.0, 50.0, 50.0);
        assertThat(result.latencies().byBlock()).isEqualTo(new Spread(2, 10, 30, 30, 30));
        assertThat(result.latencies().path(SLOW).share()).isCloseTo(0.2, within(1e-9));
        assertThat(result.slots()).isEqualTo(new SlotCounts(2, 0, 0, 0, 0, 0));
        assertThat(result.failure()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void stagesAddUpEvenWhenVotesOvertakeTheBlock() {
        Recorder recorder = recorder(1);
        for (int node = 0; node < 3; node++) {
            recorder.blockComplete(node, FIRST, at(FIRST, node == 2 ? 70 : 10));
            recorder.votedNotar(node, FIRST, at(FIRST, node == 2 ? 71 : 15));
            recorder.weakNotar(node, FIRST, at(FIRST, 40));
            recorder.parentReady(node, FIRST + 1, at(FIRST, 100 + node));
        }
        block(recorder, FIRST, 50, 50, 50);
        Latencies latencies = recorder.finish().build().latencies();
        assertThat(latencies.stages().values().stream().map(Math::round)).containsExactly(18L, 4L, 20L, 8L);
        assertThat(latencies.handover().p50()).isEqualTo(101);
    }

    @Test
    void loadIsPerPeerSlotAndSecond() {
        Recorder recorder = recorder(2);
        for (long slot = FIRST - 1; slot <= FIRST + 1; slot++) {
            recorder.blockTransactions(slot, 500);
            block(recorder, slot, 10, 10, 10);
        }
        for (int node = 0; node < 4; node++) {
            recorder.sent(node, Traffic.VOTES, 6 * 700);
            recorder.sent(node, Traffic.KEYS, 6 * 120);
            recorder.sent(node, Traffic.SHREDS, 99_999);
        }
        Load load = recorder.finish().build().load();
        assertThat(load.voteBytesPerPeerPerSlot()).isEqualTo(820);
        assertThat(load.transactionsPerSecond()).isEqualTo(500);
    }

    @Test
    void aRunWithoutEndForgetsItsSlotsAndStillNoticesDisagreement() {
        Recorder recorder = recorder(OptionalLong.empty(), 10);
        for (long slot = 1; slot <= 1_000; slot++) {
            if (slot % 50 != 0) block(recorder, slot, 1, 2, 3);
            else for (int node = 0; node < 3; node++) recorder.skipped(node, slot, at(slot, 0));
        }
        block(recorder, 1_001, 1);
        assertThat(closed).hasSizeGreaterThan(900).isSorted();
        recorder.finalized(CRASHED, 20, hash(21), FAST, 0);
        assertThat(recorder.agrees()).isTrue();
        recorder.skipped(2, 20, 0);

        RunResult result = recorder.finish().build();
        assertThat(result.slots()).isEqualTo(new SlotCounts(972, 0, 0, 20, 10, 0));
        assertThat(result.agreement()).isFalse();
        assertThat(result.failure().orElseThrow()).contains("slot 20", "node 0 finalized", "node 2 skipped");
    }

    @Test
    void twoBlocksInOneSlotAreDisagreementEvenInTheWarmUp() {
        Recorder recorder = recorder(1);
        recorder.finalized(0, 1, hash(1), FAST, 0);
        recorder.finalized(1, 1, hash(2), FAST, 0);
        assertThat(recorder.agrees()).isFalse();
    }

    @Test
    void aStuckNodeIsNotWaitedForAndIsReported() {
        Recorder recorder = recorder(600);
        for (long slot = FIRST; slot < FIRST + 600; slot++) block(recorder, slot, 1, 2);
        assertThat(closed).isNotEmpty();
        assertThat(recorder.isComplete()).isFalse();
        RunResult result = recorder.finish().build();
        assertThat(result.latencies().curve(Milestone.FINAL).at(80)).isEqualTo(2);
        assertThat(result.latencies().curve(Milestone.FINAL).at(81)).isNaN();
        assertThat(result.warnings()).singleElement().asString().contains("600 slots");
    }

    @Test
    void aChainReportedNewestFirstIsCountedWhole() {
        Recorder recorder = recorder(100);
        for (long slot = FIRST + 99; slot >= FIRST; slot--) {
            assertThat(recorder.isComplete()).isFalse();
            for (int node = 0; node < 3; node++) recorder.finalized(node, slot, hash(slot), ANCESTOR, 0);
        }
        assertThat(recorder.finish().build().slots().asAncestor()).isEqualTo(100);
    }

    @Test
    void catchingUpEndsNoStallAndReportsMayComeInAnyOrder() {
        Recorder recorder = recorder(2);
        block(recorder, FIRST - 1, 0, 0, 0);
        block(recorder, FIRST, 10, 20);
        recorder.fault(new Fault.Partition(List.of(List.of(0))), at(FIRST, 100));
        recorder.fault(new Fault.Heal(), at(FIRST, 10_100));
        recorder.finalized(2, FIRST, hash(FIRST), SLOW, at(FIRST, 10_200));
        block(recorder, FIRST + 1, 9_900, 9_600, 9_700);
        block(recorder, FIRST + 60, 0, 0, 0);

        Timeline timeline = recorder.finish().build().timeline();

        assertThat(timeline.stalls()).containsExactly(new Timeline.Stall(1.02, 11.6));
        assertThat(timeline.longestStallMillis()).isEqualTo(10_580);
        assertThat(timeline.recoveryMillis()).isEqualTo(500);
        assertThat(timeline.caughtUpMillis()).isEqualTo(800);
    }

    @Test
    void nothingFinalizedSaysWhy() {
        assertThat(recorder(OptionalLong.of(5), 100).finish().build().failure())
                .hasValue("nothing was finalized: only 50.0% of stake is running, and a certificate needs 60%");
    }

    @Test
    void stoppingInTheWarmUpIsNoFailure() {
        Recorder recorder = recorder(5);
        block(recorder, 1, 1, 2, 3);
        RunResult result = recorder.finish().build();
        assertThat(result.failure()).isEmpty();
        assertThat(result.warnings()).singleElement().asString().contains("warm-up");
    }
}
