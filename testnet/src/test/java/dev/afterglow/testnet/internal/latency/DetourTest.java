package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.testnet.internal.input.CityFile;
import dev.afterglow.testnet.internal.input.RoundTripFile;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.topology.Faults;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.testnet.internal.topology.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two near cities hold a quorum. A far one is 100 ms away, but only 80 ms by way of a validator with almost no stake. */
class DetourTest {
    private static final String CITIES = "city,latitude,longitude\nWest,0,0\nEast,0,10\nMiddle,0,60\nFar,0,120\n";
    private static final String ROUND_TRIPS = """
            from,to,rtt_ms
            West,East,50
            West,Middle,80
            East,Middle,80
            Middle,Far,80
            West,Far,200
            East,Far,200
            """;

    @Test
    void followingGainsWhatABlsCertificateGains(@TempDir Path folder) throws IOException {
        CityFile cities = CityFile.read(Files.writeString(folder.resolve("cities.csv"), CITIES));
        RoundTripFile roundTrips =
                RoundTripFile.read(TextFile.read(Files.writeString(folder.resolve("rtt.csv"), ROUND_TRIPS)), cities);
        // The last validator is down, which leaves only the slow path.
        long[] stakes = {350, 350, 1, 50, 249};
        List<Site> sites = IntStream.range(0, stakes.length)
                .mapToObj(node -> new Site(stakes[node], cities.cities().get(node % 4)))
                .toList();
        Topology topology = Topology.measured(sites, roundTrips);
        RunPlan plan = Runs.plan(
                topology, Faults.of(topology.validators(), BitSet.valueOf(new long[] {1 << 4}), new BitSet()), 0);

        RunResult following = Runs.run(plan, "wots", Runs.UNLIMITED);

        assertThat(following).isEqualTo(Runs.run(plan, "wots", Runs.UNLIMITED, true));
        double bls = Runs.latency(Runs.run(plan, "bls", Runs.UNLIMITED), 100);
        assertThat(Runs.latency(Runs.run(plan, "wots-full", Runs.UNLIMITED), 100))
                .isGreaterThan(bls + 10);
        assertThat(Runs.latency(following, 100)).isCloseTo(bls, within(0.1));
    }
}
