package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.fault.FaultScript;
import dev.afterglow.testnet.internal.measure.Latencies;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.measure.Timeline;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultTimelineTest {
    private static final Topology FOUR = Topology.uniform(ValidatorSet.equal(4), Duration.ofMillis(20));
    private static final int SLOT_MILLIS = 400;

    private static RunResult run(String scheme, int slots, String... faults) {
        Faults none = Faults.none(FOUR.validators());
        FaultScript script = FaultScript.of(
                Stream.of(faults).map(text -> new FaultScript.Line(text, text)).toList(), 4, none);
        RunPlan plan = new RunPlan(
                FOUR, none, List.of(scheme), 256, OptionalLong.of(slots), Duration.ofMillis(SLOT_MILLIS), 1, 0, script);
        return Runs.run(plan, scheme, Conditions.DEFAULT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            wots | 3s partition 0,1/2,3 | 13s heal        | 10000
            bls  | 3s partition 0,1/2,3 | 13s heal        | 10000
            wots | 3s partition 0,1/2,3 | 19s heal        | 16000
            wots | 3s partition 0,1/2,3 | 103s heal       | 100000
            wots | 3s loss 100          | 13s loss 0      | 10000
            wots | 3s kill 1,2          | 13s restart 1,2 | 10000
            bls  | 3s kill 0-3          | 13s restart 0-3 | 10000
            """)
    void aLostQuorumShowsAsAStallOfItsLengthPlusTheTimeToRecover(
            String scheme, String fault, String repair, double millis) {
        RunResult result = run(scheme, 40, fault, repair);

        Timeline timeline = result.timeline();
        assertThat(result.failure()).isEmpty();
        assertThat(result.warnings()).isEmpty();
        assertThat(result.slots().total()).isEqualTo(40);
        assertThat(timeline.recoveryMillis()).isBetween(250.0, 5_000.0);
        assertThat(timeline.longestStallMillis())
                .isCloseTo(millis + timeline.recoveryMillis(), within((double) SLOT_MILLIS));
        assertThat(timeline.stalls().get(0).fromSeconds()).isCloseTo(3, within(0.4));
    }

    @Test
    void aRestartedNodeCatchesUpAndIsNotChargedForWhatItMissed() {
        RunResult result = run("wots", 60, "2s kill 2", "12s restart 2");

        assertThat(result.warnings()).isEmpty();
        assertThat(result.slots().skipped()).isPositive();
        assertThat(result.timeline().caughtUpMillis()).isLessThan(5_000);
        assertThat(Runs.latency(result, 100)).isLessThan(150);
    }

    @Test
    void aNodeThatStaysDownIsNotWaitedFor() {
        RunResult result = run("wots", 20, "0s kill 2");

        assertThat(result.warnings()).isEmpty();
        assertThat(Runs.latency(result, 100)).isLessThan(150);
    }

    @Test
    void aDelaySlowsOnlyTheBlocksUnderIt() {
        List<Latencies.Block> blocks =
                run("wots", 20, "2s delay 0-3 15", "5s heal").latencies().recentBlocks();

        // Two hops, each of 20 ms or of 20 and twice 15.
        assertThat(blocks)
                .hasSize(20)
                .allSatisfy(block -> assertThat(block.millis())
                        .isCloseTo(block.seconds() > 2 && block.seconds() < 5 ? 100 : 40, within(1.0)));
    }

    @Test
    void aPartitionWithoutEndFailsTheRunAndShowsAsAStall() {
        RunResult result = run("wots", 20, "2s partition 0,1");

        assertThat(result.failure().orElseThrow()).contains("stalled");
        assertThat(result.timeline().longestStallMillis()).isGreaterThan(60_000);
        assertThat(result.timeline().recoveryMillis()).isNaN();
    }

    @Test
    void aFaultThatNeverCameIsNamed() {
        RunResult result = run("wots", 4, "1h kill 2");

        assertThat(result.warnings()).singleElement().asString().contains("before the fault '3600s kill 2'");
        assertThat(result.timeline().longestStallMillis()).isLessThan(2 * SLOT_MILLIS);
    }
}
