package dev.afterglow.testnet.internal.latency;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalsTest {
    /** The second start lies just before the entries' times wrap around. */
    @ParameterizedTest
    @ValueSource(longs = {0, (1L << 41) - 500, 1L << 55})
    void comeOutInOrderOfTime(long start) {
        long[] times =
                new SplittableRandom(start).longs(1000, start, start + 1000).toArray();
        Arrivals arrivals = new Arrivals();
        IntStream.range(0, times.length).forEach(number -> arrivals.add(Arrivals.entry(times[number], number)));

        for (long expected : Arrays.stream(times).sorted().toArray()) {
            assertThat(arrivals.earliest(start)).isEqualTo(expected);
            assertThat(times[arrivals.remove()]).isEqualTo(expected);
        }
        assertThat(arrivals.earliest(start)).isEqualTo(ModelledNetwork.NEVER);
    }
}
