package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.math.BigDecimal;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With one delay between any two nodes, a latency is a count of hops. Rotor takes two: leader to relay, relay to all. */
class HopCountTest {
    private static final int HOP_MILLIS = 20;
    private static final Topology UNIFORM = Topology.uniform(ValidatorSet.equal(20), Duration.ofMillis(HOP_MILLIS));

    @ParameterizedTest
    @ValueSource(strings = {"bls", "wots", "wots-full", "falcon-512"})
    void theFastPathTakesOneRoundOfVotes(String scheme) {
        RunResult result = Runs.run(Runs.plan(UNIFORM), scheme, Runs.UNLIMITED);

        assertThat(result.slots().fast()).isEqualTo(Runs.SLOTS);
        assertThat(hops(result, Milestone.BLOCK)).isCloseTo(2, within(0.001));
        assertThat(hops(result, Milestone.FINAL)).isCloseTo(3, within(0.001));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bls", "wots", "wots-full", "falcon-512"})
    void theSlowPathTakesTwo(String scheme) {
        Faults quarterDown = Faults.choose(UNIFORM.validators(), BigDecimal.valueOf(25), BigDecimal.ZERO, 1);
        RunResult result = Runs.run(Runs.plan(UNIFORM, quarterDown, 0), scheme, Runs.UNLIMITED);

        assertThat(result.slots().slow()).isPositive().isEqualTo(result.slots().finalized());
        assertThat(hops(result, Milestone.BLOCK)).isCloseTo(2, within(0.001));
        assertThat(hops(result, Milestone.FINAL)).isCloseTo(4, within(0.001));
    }

    @Test
    void onlyTheStrongCertificateTakesAHopMoreThanUnderBls() {
        assertThat(hops(Runs.run(Runs.plan(UNIFORM), "bls", Runs.UNLIMITED), Milestone.STRONG))
                .isCloseTo(3, within(0.001));
        assertThat(hops(Runs.run(Runs.plan(UNIFORM), "wots", Runs.UNLIMITED), Milestone.STRONG))
                .isCloseTo(4, within(0.001));
    }

    @Test
    void eachVoteWaitsForItsSyncs() {
        Conditions.Machine slowDisk = new Conditions.Machine(8, Duration.ofMillis(5));
        Conditions conditions = new Conditions(10_000, 10_000, 0, Duration.ZERO, slowDisk);

        RunResult result = Runs.run(Runs.plan(UNIFORM), "wots", conditions);

        // One sync covers a small block and its vote. Then comes a little signing, verifying and decoding.
        assertThat(Runs.latency(result, 100) - 3 * HOP_MILLIS - 5).isStrictlyBetween(0.1, 3.0);
    }

    /** Those of the last node. */
    private static double hops(RunResult result, Milestone milestone) {
        return result.latencies().curve(milestone).at(100) / HOP_MILLIS;
    }
}
