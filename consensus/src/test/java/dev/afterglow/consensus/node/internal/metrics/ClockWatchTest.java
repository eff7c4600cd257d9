package dev.afterglow.consensus.node.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.epoch.Roster;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** This node is the first of four equal validators. The true time is 1,000,000 ms ahead of its monotonic clock. */
class ClockWatchTest {
    private static final long TRUE_LEAD = 1_000_000;
    private static final long YEAR = TimeUnit.DAYS.toMillis(365);
    private static final Roster SET =
            new Roster(Stream.generate(() -> new Validator(Identity.random().publicIdentity(), 1, ""))
                    .limit(4)
                    .toList());

    private final ClockWatch watch = new ClockWatch();
    private long now;

    @Test
    void oneLeaderAloneIsNotBelieved() {
        lead(1, YEAR);
        assertThat(offsetWithOwnError(0)).isZero();

        lead(2, 0);
        lead(3, 0);
        assertThat(offsetWithOwnError(0)).isZero();
    }

    @Test
    void aWrongClockShowsInEitherDirectionAndIsForgivenOnceItIsSet() {
        lead(1, 0);
        lead(2, 0);

        assertThat(offsetWithOwnError(YEAR)).isEqualTo(YEAR);
        assertThat(offsetWithOwnError(-15_000)).isEqualTo(-15_000);
        assertThat(offsetWithOwnError(0)).isZero();
    }

    @Test
    void oldBlocksThatComeInABurstSayNothing() {
        for (int block = 0; block < 12; block++) {
            watch.onBlock(SET, 1 + block / 4, TRUE_LEAD - 60_000 + 400L * block, now += 5);
        }

        assertThat(offsetWithOwnError(0)).isZero();
    }

    private void lead(int leader, long error) {
        for (int block = 0; block < 4; block++) {
            now += 400;
            watch.onBlock(SET, leader, now + TRUE_LEAD + error, now);
        }
    }

    private long offsetWithOwnError(long error) {
        return watch.offsetMillis(now + TRUE_LEAD + error, now);
    }
}
