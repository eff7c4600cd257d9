package dev.afterglow.testnet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizingTest {
    @ParameterizedTest(name = "{0} a second on {1} nodes and {2} cores: blocks for {3}")
    @CsvSource({
        "1000, 4, 2, 1000",
        "3000, 4, 2, 3000",
        "4000, 4, 2, 2980",
        "10000, 4, 2, 2860",
        "10000, 4, 16, 10000",
        "1000000, 16, 2, 250"
    })
    void blocksShrinkAsRefusingTheExcessTakesMoreOfTheCores(long offered, int nodes, int cores, long expected) {
        assertThat(Sizing.bearableRate(offered, nodes, cores)).isEqualTo(expected);
    }
}
