package dev.afterglow.testnet.internal.measure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.dqs.ValidatorSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class EpochLeadersTest {
    private final Leaders leaders = new EpochLeaders(16, 3, EpochLeadersTest::schedule);

    @Test
    void anEpochLastsUntilItsLastBlockHoweverLateThatComes() {
        // Epoch 0 ends on time, epoch 1 two slots late, and epoch 2 so late that there is no epoch 3.
        LongStream.of(17, 15, 16, 37, 34, 31, 68, 69).forEach(leaders::onFinal);

        assertLeaders(0, 4, 16);
        assertLeaders(1, 17, 34);
        assertLeaders(2, 37, 68);
        assertLeaders(4, 69, 80);
        assertThat(LongStream.rangeClosed(4, 80).filter(leaders::isBetweenEpochs))
                .containsExactly(35L, 36L);
    }

    private void assertLeaders(long epoch, long from, long through) {
        for (long slot = from; slot <= through; slot++) {
            assertThat(leaders.of(slot))
                    .as("slot %d", slot)
                    .isEqualTo(schedule(epoch).leader(slot));
        }
    }

    private static Schedule schedule(long epoch) {
        return new Schedule(ValidatorSet.equal(100), epoch);
    }
}
