package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.testnet.internal.cost.Accounting;
import dev.afterglow.testnet.internal.cost.Schemes;
import dev.afterglow.testnet.internal.measure.Milestone;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Topology;
import java.math.BigDecimal;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatencySimulationTest {
    private static final Topology WORLD = Runs.world(30);

    @ParameterizedTest
    @CsvSource({
        "wots, 0, 0, 0, 0, 0",
        "bls, 0, 0, 0, 0, 0",
        "wots, 8, 0, 0, 0, 0",
        "bls, 8, 0, 0, 0, 0",
        "wots, 2, 30, 5, 0, 0",
        "wots-full, 0, 5, 0, 25, 0",
        "wots, 0, 0, 0, 0, 19",
        "falcon-lazer, 4, 5, 1, 10, 0"
    })
    void holdingArrivalsBackChangesNoResult(String scheme, int cores, int jitter, int loss, int crash, int byzantine) {
        Faults faults = Faults.choose(WORLD.validators(), BigDecimal.valueOf(crash), BigDecimal.valueOf(byzantine), 1);
        RunPlan plan = Runs.plan(WORLD, faults, loss / 100.0);
        Conditions.Machine machine = cores == 0 ? null : new Conditions.Machine(cores, Duration.ofMillis(1));
        Conditions conditions = new Conditions(0.1, 10, 40_000, Duration.ofMillis(jitter), machine);

        RunResult lazy = Runs.run(plan, scheme, conditions, false);

        assertThat(lazy.failure()).isEmpty();
        assertThat(lazy.slots().total()).isEqualTo(Runs.SLOTS);
        assertThat(lazy).isEqualTo(Runs.run(plan, scheme, conditions, true));
    }

    @Test
    void slowerUplinksCostTheirTransmissionTime() {
        RunPlan plan = Runs.plan(Topology.uniform(ValidatorSet.equal(5), Duration.ofMillis(50)));
        Conditions tenMegabits = new Conditions(0.01, 0.01, 0, Duration.ZERO, null);

        RunResult result = Runs.run(plan, "wots", tenMegabits);

        // The last node has its 80% after the third of four copies, or after the fourth, of 652 + 66 bytes each.
        double copyMillis = (652 + 66) * 8 / 1e4;
        double votes = Runs.latency(result, 100)
                - result.latencies().curve(Milestone.VOTE).at(100)
                - 50;
        assertThat(votes).isLessThanOrEqualTo(4 * copyMillis);
        assertThat(Runs.latency(result, 100) - 150).isGreaterThan(3 * copyMillis);
    }

    @Test
    void aGoodSlotCostsWhatTheCostTableSays() {
        RunResult result = Runs.run(Runs.plan(WORLD), "wots", Conditions.DEFAULT);

        double expected = Accounting.slotBytesPerPeer(Schemes.named("wots", 256), WORLD.size());
        assertThat(result.load().voteBytesPerPeerPerSlot()).isCloseTo(expected, within(0.05 * expected));
    }

    @Test
    void lossDelaysButDoesNotStop() {
        RunResult clean = Runs.run(Runs.plan(WORLD), "wots", Conditions.DEFAULT);
        RunResult lossy = Runs.run(Runs.plan(WORLD, Faults.none(WORLD.validators()), 0.2), "wots", Conditions.DEFAULT);

        assertThat(lossy.slots().finalized()).isEqualTo(Runs.SLOTS);
        assertThat(Runs.latency(lossy, 50)).isGreaterThan(Runs.latency(clean, 50));
    }

    @Test
    void aNetworkWithoutAQuorumIsGivenUp() {
        Topology five = Topology.equal(5);
        Faults threeDown = Faults.choose(five.validators(), BigDecimal.valueOf(60), BigDecimal.ZERO, 1);

        RunResult result = Runs.run(Runs.plan(five, threeDown, 0), "wots", Conditions.DEFAULT);

        assertThat(result.failure())
                .hasValueSatisfying(reason -> assertThat(reason).contains("40.0% of stake is running"));
    }

    @Test
    void everySchemeRunsAndModelsSaySo() {
        RunPlan plan = Runs.plan(Runs.world(5));
        for (String scheme : Schemes.NAMES) {
            RunResult result = Runs.run(plan, scheme, Conditions.DEFAULT);

            assertThat(result.slots().finalized()).as(scheme).isEqualTo(Runs.SLOTS);
            assertThat(result.load().maxDatagramBytes()).as(scheme).isLessThanOrEqualTo(Transport.MAX_DATAGRAM);
            assertThat(result.modelled().isEmpty())
                    .as(scheme)
                    .isEqualTo(VoteScheme.named(scheme).isPresent());
        }
    }
}
