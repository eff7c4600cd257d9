package dev.afterglow.testnet.internal.remote;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;

class RemoteClockTest {
    private static final long MILLI = 1_000_000;
    private static final long SECOND = 1_000 * MILLI;
    private static final long RUN = 20 * SECOND;

    /** Probes every 100 ms. Each way takes its least delay, and a wait of 1 ms on average. */
    private static RemoteClock probed(LongUnaryOperator theirs, long out, long back, SplittableRandom random) {
        RemoteClock clock = new RemoteClock();
        for (long sent = 0; sent <= RUN; sent += 100 * MILLI) {
            long arrived = sent + out + (long) (MILLI * random.nextExponential());
            clock.add(sent, theirs.applyAsLong(arrived), arrived + back + (long) (MILLI * random.nextExponential()));
        }
        return clock;
    }

    @Test
    void theTruthLiesWithinATightBoundUnderLopsidedDelayAndWanderingDrift() {
        double closestCall = 0;
        for (int seed = 0; seed < 100; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            long offset = random.nextLong(-1_000_000 * SECOND, 1_000_000 * SECOND);
            double early = random.nextDouble(-490e-6, 490e-6);
            double late = random.nextDouble(-490e-6, 490e-6);
            LongUnaryOperator theirs = time -> offset
                    + time
                    + (long) (early * (double) Math.min(time, RUN / 2) + late * (double) Math.max(0, time - RUN / 2));
            long roundTrip = random.nextLong(MILLI / 10, 80 * MILLI);
            long out = random.nextLong(roundTrip);
            RemoteClock clock = probed(theirs, out, roundTrip - out, random);

            for (int event = 0; event < 50; event++) {
                long truth = random.nextLong(RUN);
                RemoteClock.Placed placed =
                        clock.place(theirs.applyAsLong(truth)).orElseThrow();
                long error = Math.abs(placed.nanos() - truth);
                assertThat(error).as("seed %d", seed).isLessThanOrEqualTo(placed.errorNanos());
                assertThat(placed.errorNanos()).as("seed %d", seed).isLessThan(roundTrip / 2 + 2 * MILLI);
                closestCall = Math.max(closestCall, (double) error / (double) placed.errorNanos());
            }
            assertThat(clock.isUnsteady()).isFalse();
        }
        assertThat(closestCall).as("no smaller bound would hold").isGreaterThan(0.9);
    }

    @Test
    void aClockThatJumpsOrRacesIsNoticedAndStillBounded() {
        LongUnaryOperator jumps = time -> time < RUN / 2 ? time : time + 2 * SECOND;
        LongUnaryOperator races = time -> time + time / 100;
        for (LongUnaryOperator theirs : new LongUnaryOperator[] {jumps, races}) {
            RemoteClock clock = probed(theirs, MILLI, 0, new SplittableRandom(1));
            for (long truth = SECOND; truth < RUN; truth += 333 * MILLI) {
                RemoteClock.Placed placed =
                        clock.place(theirs.applyAsLong(truth)).orElseThrow();
                assertThat(Math.abs(placed.nanos() - truth)).isLessThanOrEqualTo(placed.errorNanos());
            }
            assertThat(clock.isUnsteady()).isTrue();
            assertThat(clock.place(theirs.applyAsLong(2 * RUN))).isEmpty();
        }
    }

    @Test
    void nothingIsPlacedWithoutAProbe() {
        assertThat(new RemoteClock().place(0)).isEmpty();
    }
}
