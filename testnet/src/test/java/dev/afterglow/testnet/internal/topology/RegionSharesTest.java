package dev.afterglow.testnet.internal.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.input.Place;
import dev.afterglow.testnet.internal.input.Position;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegionSharesTest {
    private static final Position EUROPE = new Position(50, 9);
    private static final Position ASIA = new Position(36, 140);
    private static final List<Site> SITES = List.of(
            site(Long.MAX_VALUE / 4, EUROPE),
            site(Long.MAX_VALUE / 2, EUROPE),
            site(1, ASIA),
            site(30, new Position(41, -74)),
            site(10, new Position(-34, 151)));

    private static Site site(long stake, Position position) {
        return new Site(stake, new Place("", position));
    }

    private static double[] percents(String shares) {
        List<Site> sites = RegionShares.parse(shares).rescale(SITES);
        double total = sites.stream().mapToLong(Site::stake).sum();
        return sites.stream().mapToDouble(site -> 100.0 * site.stake() / total).toArray();
    }

    @Test
    void namedRegionsGetTheirShareAndTheOthersTheRestInProportion() {
        assertThat(percents("europe=63,asia=16.5"))
                .containsExactly(new double[] {21, 42, 16.5, 15.375, 5.125}, within(1e-9));
    }

    @Test
    void aRegionThatGetsNothingDropsOut() {
        assertThat(percents("North America=75%, ASIA=25")).containsExactly(new double[] {25, 75}, within(1e-9));
        assertThat(percents("europe=0,asia=0,africa=0")).containsExactly(new double[] {75, 25}, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            europe => 'europe' is not a region with its percentage
            europe=-1 => is not a region with its percentage
            mars=5 => 'mars' is not a region: europe, africa, asia, oceania, north-america, south-america
            asia=5,Asia=6 => names Asia twice
            europe=90,asia=10.5 => adds up to 100.5%
            africa=5 => gives stake to Africa, where the set has no validator
            europe=1,asia=1,oceania=1,north-america=1 => leaves 96% for other regions
            """)
    void refusesWhatCannotBeMet(String shares, String message) {
        assertThatThrownBy(() -> percents(shares))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
