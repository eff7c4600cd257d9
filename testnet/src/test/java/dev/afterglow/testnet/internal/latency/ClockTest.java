package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Topology;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClockTest {
    private static final int HOP_MILLIS = 20;
    private static final int NODES = 5;
    private static final int SLICES = 10;

    @Test
    void fromTheFirstByteABlockAlsoTakesTheTimeOfAllItsSlicesOnTheLeadersLink() {
        double gbps = 0.5;
        double streamed = lastArrival(gbps, Clock.LAST_SLICE) - 2 * HOP_MILLIS;
        double atOnce = lastArrival(gbps, Clock.FIRST_BYTE) - 2 * HOP_MILLIS;

        // The leader sends four shreds in five to a relay, and the fifth to all four peers itself.
        double sendsPerSlice = Shred.PER_SLICE * 2.0 * (NODES - 1) / NODES;
        double sliceMillis = sendsPerSlice * 1_150 * Byte.SIZE / (gbps * 1e6);
        assertThat(streamed).isBetween(0.0, 1.5 * sliceMillis);
        assertThat(atOnce - streamed).isCloseTo((SLICES - 1) * sliceMillis, within(1.5 * sliceMillis));
    }

    @Test
    void withoutALimitOnBandwidthTheClocksAgree() {
        assertThat(lastArrival(10_000, Clock.FIRST_BYTE))
                .isCloseTo(lastArrival(10_000, Clock.LAST_SLICE), within(0.01));
    }

    private static double lastArrival(double gbps, Clock clock) {
        Topology topology = Topology.uniform(ValidatorSet.equal(NODES), Duration.ofMillis(HOP_MILLIS));
        Conditions conditions = new Conditions(gbps, gbps, SLICES * Filler.SLICE_BYTES, Duration.ZERO, null, clock);
        RunResult result = Runs.run(Runs.plan(topology), "wots", conditions);
        assertThat(result.slots().finalized()).isEqualTo(Runs.SLOTS);
        return result.latencies().curve(Milestone.BLOCK).at(100);
    }
}
