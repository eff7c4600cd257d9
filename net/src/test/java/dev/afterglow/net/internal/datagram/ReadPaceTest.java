package dev.afterglow.net.internal.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.common.NetClock;
import org.junit.jupiter.api.Test;

class ReadPaceTest {
    private final ReadPace pace = new ReadPace();
    private long now;

    @Test
    void aQuietSocketNeverRests() {
        assertThat(restsAmong(1000, NetClock.MILLI)).isZero();
    }

    @Test
    void aBusySocketRestsUntilItIsQuietAgain() {
        assertThat(restsAmong(1000, NetClock.MILLI / 10)).isEqualTo(1000 - ReadPace.BUSY_DATAGRAMS + 1);
        now += 2 * ReadPace.WINDOW_NANOS;
        assertThat(restsAmong(1, 0)).isZero();
    }

    @Test
    void aBacklogIsReadWithoutRest() {
        restsAmong(1000, NetClock.MILLI / 10);
        assertThat(pace.restsAfter(ReadPace.LONG_BURST, now)).isFalse();
    }

    private int restsAmong(int datagrams, long nanosApart) {
        int rests = 0;
        for (int i = 0; i < datagrams; i++, now += nanosApart) {
            rests += pace.restsAfter(1, now) ? 1 : 0;
        }
        return rests;
    }
}
