package dev.afterglow.consensus.node.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A batch of 256 slots is made in virtual time, as a lone validator's is: in 1,000 pieces of half a millisecond. */
class KeyPaceTest {
    private static final long MILLI = 1_000_000;
    private static final long NOMINAL = 400 * MILLI;
    private static final int PIECES = 1000;

    private final KeyPace pace = new KeyPace(NOMINAL, 0);

    @ParameterizedTest
    @ValueSource(ints = {400, 20, 10})
    void aBatchIsSpreadOverTheSlotsAndOutInTimeAtAnyPace(int slotMillis) {
        long slot = slotMillis * MILLI;
        List<Long> times = makeBatch(slot);

        assertThat(times.get(PIECES - 1) / slot).isBetween(128L, 160L);
        assertThat(times.stream()
                        .collect(Collectors.groupingBy(time -> time / slot, Collectors.counting()))
                        .values())
                .allMatch(pieces -> pieces <= PIECES / 50);
    }

    @Test
    void noKeyIsMadeAroundTheVotes() {
        assertThat(makeBatch(NOMINAL)).allMatch(time -> time % NOMINAL >= NOMINAL / 8 && time % NOMINAL < NOMINAL / 2);
    }

    @Test
    void aStalledNodeStillMakesItsBatch() {
        assertThat(makeBatch(Long.MAX_VALUE).get(PIECES - 1)).isLessThan(2 * 256 * NOMINAL);
    }

    @Test
    void aBatchThatIsNeededSoonWaitsForNothing() {
        assertThat(pace.begin(0, 0).isOverdue()).isTrue();
        assertThat(pace.begin(0, 0).mayGoOn(0.9, 0)).isTrue();

        KeyPace.Batch next = pace.begin(256, 0);
        assertThat(next.mayGoOn(0.9, 0)).isFalse();
        pace.onHorizon(250);
        assertThat(next.isOverdue()).isFalse();
        assertThat(next.mayGoOn(0.9, 0)).isTrue();
    }

    /** Returns when each piece began. Each slot's voting ends as the slot does. */
    private List<Long> makeBatch(long slotNanos) {
        KeyPace.Batch batch = pace.begin(256, 0);
        List<Long> times = new ArrayList<>();
        long slot = 0;
        for (long now = 0; times.size() < PIECES; ) {
            for (; slot <= now / slotNanos; slot++) {
                pace.onHorizon(slot);
                pace.onVotingOver(slot, slot * slotNanos);
            }
            if (batch.mayGoOn((double) times.size() / PIECES, now)) {
                times.add(now);
                now += MILLI / 2;
            } else {
                now += pace.pauseNanos();
            }
        }
        return times;
    }
}
