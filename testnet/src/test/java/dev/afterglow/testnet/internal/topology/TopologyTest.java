package dev.afterglow.testnet.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.consensus.node.internal.text.TextFile;
import dev.afterglow.testnet.internal.input.CityFile;
import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.input.Position;
import dev.afterglow.testnet.internal.input.RoundTripFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopologyTest {
    private static Site site(long stake, double latitude, double longitude) {
        return new Site(stake, new Place("", new Position(latitude, longitude)));
    }

    private static TextFile file(String text) {
        return TextFile.of(Path.of("in"), text.getBytes(UTF_8));
    }

    private static <K> Map<K, Double> shares(List<Site> sites, Function<Site, K> group) {
        double total = sites.stream().mapToLong(Site::stake).sum();
        return sites.stream()
                .collect(Collectors.groupingBy(group, Collectors.summingDouble(site -> site.stake() / total)));
    }

    @Test
    void measuredDelaysFallBackToTheOtherDirectionAndThenToDistance() {
        CityFile cities = CityFile.read(file("city,lat,lon\nUnused,80,80\nA,0,0\nB,0,10\nC,0,90\n"));
        RoundTripFile rtt = RoundTripFile.read(file("from,to,rtt\nA,B,20\nB,A,30\nA,C,100\n"), cities);
        Topology topology =
                Topology.measured(List.of(site(1, 1, 1), site(1, 0, 9), site(1, 0, 80), site(1, -1, 0)), rtt);

        assertThat(topology.placeOf(2).orElseThrow().name()).isEqualTo("C");
        assertThat(topology.delayNanos(0, 0)).isZero();
        assertThat(topology.delayNanos(0, 3)).isEqualTo(500_000);
        assertThat(topology.delayNanos(0, 1)).isEqualTo(10_000_000);
        assertThat(topology.delayNanos(1, 0)).isEqualTo(15_000_000);
        assertThat(topology.delayNanos(2, 0)).isEqualTo(50_000_000);
        // 80 degrees of the equator are 8,895.6 km.
        assertThat(topology.delayNanos(1, 2) / 1e6).isCloseTo((10.53 + 0.01789 * 8895.6) / 2, within(0.01));
        assertThat(topology.fallbacks()).isEqualTo(new Topology.Fallbacks(1, 2));
    }

    @Test
    void tenThousandDistinctPlacesGiveTheSameDelaysAsAFew() {
        List<Site> sites = IntStream.range(0, 10_000)
                .mapToObj(i -> site(1, i % 80, i / 100.0))
                .toList();
        assertThat(Topology.byDistance(sites).delayNanos(3, 9_999))
                .isEqualTo(Topology.byDistance(List.of(sites.get(3), sites.get(9_999)))
                        .delayNanos(0, 1))
                .isPositive();
        assertThat(Topology.equal(10_000).delayNanos(3, 9_999)).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 750, 10_000})
    void aFifthOfTheBuiltInSetHoldsFourFifthsOfItsStake(int size) {
        long[] stakes = GeoSet.of(size).stream().mapToLong(Site::stake).sorted().toArray();
        long total = IntStream.range(0, size).mapToLong(i -> stakes[i]).sum();
        assertThat(stakes[0]).isPositive();
        assertThat(IntStream.range(size * 4 / 5, size).mapToLong(i -> stakes[i]).sum() * 5)
                .isEqualTo(total * 4);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4, 16, 100, 749, 751, 3_000})
    void resizingKeepsEachPlacesShareWithinOneNode(int size) {
        List<Site> all = GeoSet.of(750);
        for (long seed = 0; seed < 10; seed++) {
            List<Site> chosen = Resampling.resize(all, size, seed);
            assertThat(chosen).hasSize(size).isEqualTo(Resampling.resize(all, size, seed));
            for (Function<Site, Object> group : List.<Function<Site, Object>>of(Site::place, Site::region)) {
                Map<Object, Double> after = shares(chosen, group);
                shares(all, group)
                        .forEach((key, share) ->
                                assertThat(after.getOrDefault(key, 0.0)).isCloseTo(share, within(1.0 / size)));
            }
        }
    }

    @Test
    void theSeedPicksTheNodes() {
        assertThat(Resampling.resize(GeoSet.of(750), 16, 1)).isNotEqualTo(Resampling.resize(GeoSet.of(750), 16, 2));
    }

    @Test
    void extremeStakesSurviveResizing() {
        List<Site> sites = List.of(site(Long.MAX_VALUE - 2, 0, 0), site(1, 0, 10), site(1, 0, 20));
        for (int size : new int[] {1, 2, 30}) {
            assertThat(Topology.byDistance(Resampling.resize(sites, size, 1)).size())
                    .isEqualTo(size);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "64.1,-21.9,EUROPE", "35.9,14.5,EUROPE", "41.0,28.9,EUROPE", "55.8,37.6,EUROPE", "30.0,31.2,AFRICA",
        "36.8,10.2,AFRICA", "-1.3,36.8,AFRICA", "32.1,34.8,ASIA", "24.7,46.7,ASIA", "-6.2,106.8,ASIA",
        "-31.9,115.9,OCEANIA", "21.3,-157.9,OCEANIA", "9.9,-84.1,NORTH_AMERICA", "4.7,-74.1,SOUTH_AMERICA"
    })
    void regionsHoldTheirEdgeCities(double latitude, double longitude, Region region) {
        assertThat(Region.of(new Position(latitude, longitude))).isEqualTo(region);
    }
}
