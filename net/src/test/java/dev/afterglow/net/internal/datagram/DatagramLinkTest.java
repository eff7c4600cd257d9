package dev.afterglow.net.internal.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.LoopbackNetwork;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.MacKind;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportDrop;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two links joined by a modelled path, on a clock that the test moves. */
class DatagramLinkTest {
    private record InFlight(long arrival, byte[] datagram) {}

    private static final class End implements DatagramLink.Sink {
        final Counters counters = new Counters();
        final MessageBacklog outbox = new MessageBacklog(counters);
        final PriorityQueue<InFlight> inbound = new PriorityQueue<>(Comparator.comparingLong(InFlight::arrival));
        final List<Integer> delivered = new ArrayList<>();
        final DatagramLink link;

        End(int self) {
            link = new DatagramLink(
                    new DatagramLink.Local(self, new DatagramMac(MacKind.PREFIX_SHA_256), counters),
                    1 - self,
                    key(self),
                    key(1 - self),
                    outbox);
        }

        @Override
        public void confirmed(int peer) {}

        @Override
        public void deliver(int peer, byte[] message) {
            delivered.add(LoopbackNetwork.number(message));
        }
    }

    private final End a = new End(0);
    private final End b = new End(1);
    private final Random random = new Random(1);
    private long now;
    private int delayMillis = 1;
    private int jitterMillis;
    private double loss;

    private static byte[] key(int sender) {
        return LoopbackNetwork.filled(32, sender);
    }

    private void connect(int roundTripMillis) {
        delayMillis = roundTripMillis / 2;
        b.link.ping();
        run(2 * roundTripMillis + 10);
        assertThat(a.link.isConfirmed() && b.link.isConfirmed()).isTrue();
    }

    private void run(int millis) {
        for (int i = 0; i < millis; i++) {
            step(a, b);
            step(b, a);
            now += NetClock.MILLI;
        }
    }

    private void step(End end, End other) {
        while (!end.inbound.isEmpty() && end.inbound.peek().arrival() <= now) {
            byte[] datagram = end.inbound.remove().datagram();
            end.link.open(datagram, datagram.length, now, end);
        }
        if (end.link.due(0) <= now) end.link.expire(now, 0);
        while (end.link.hasOutput(now)) {
            byte[] datagram = seal(end);
            long arrival = now + (delayMillis + random.nextInt(jitterMillis + 1)) * NetClock.MILLI;
            if (random.nextDouble() >= loss) other.inbound.add(new InFlight(arrival, datagram));
        }
    }

    private byte[] seal(End end) {
        byte[] buffer = new byte[Transport.MAX_DATAGRAM];
        return Arrays.copyOf(buffer, end.link.seal(buffer, now));
    }

    private void vote(End end, int number, int length) {
        end.outbox.add(LoopbackNetwork.numbered(number, length), true, true);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 20, 60, 120, 200, 300, 400})
    void aGoodSlotStaysWithinItsByteBudget(int roundTripMillis) {
        connect(roundTripMillis);
        jitterMillis = 3;
        int slots = 50;
        int[][] flushes = {{628}, {33}, {33, 33}, {33}};
        for (int slot = 0; slot < slots; slot++) {
            for (int[] flush : flushes) {
                for (int length : flush) List.of(a, b).forEach(end -> vote(end, 0, length));
                run(50);
            }
            run(200);
        }
        run(1000);

        assertThat(b.delivered).hasSize(5 * slots);
        assertThat(a.counters.retransmissions()).isZero();
        assertThat(a.counters.bytesSent(TrafficClass.RELIABLE) / slots - 760).isBetween(100L, 190L);
        assertThat(a.counters.roundTripNanos(1) / NetClock.MILLI)
                .isBetween((long) roundTripMillis, roundTripMillis + 6L);
    }

    @Test
    void aLostVoteIsRepairedOneRoundTripAfterTheNextShowsTheGap() {
        connect(20);
        loss = 1;
        vote(a, 0, 600);
        run(1);
        loss = 0;
        vote(a, 1, 30);
        run(32);
        assertThat(b.delivered).containsExactly(1, 0);
    }

    @Test
    void aLostLastVoteIsRepairedByTheTimer() {
        connect(100);
        loss = 1;
        vote(a, 0, 600);
        run(1);
        loss = 0;
        run(320);
        assertThat(b.delivered).containsExactly(0);
        run(5000);
        assertThat(a.counters.retransmissions()).isOne();
        assertThat(a.link.due(0)).isEqualTo(NetClock.NEVER);
    }

    @Test
    void aSilentPeerIsTriedLessAndLessOften() {
        connect(2);
        loss = 1;
        vote(a, 0, 600);
        run(10_000);
        assertThat(a.counters.retransmissions()).isBetween(10L, 14L);
    }

    @Test
    void aRoundTripThatGrowsIsLearnt() {
        connect(2);
        delayMillis = 150;
        for (int i = 0; i < 40; i++) {
            vote(a, i, 600);
            run(400);
        }
        assertThat(b.delivered).isEqualTo(LoopbackNetwork.upTo(40));
        assertThat(a.counters.retransmissions()).isLessThan(5);
    }

    @Test
    void messagesArriveOnceThroughLossReorderingAndTheWrapOfSequenceNumbers() {
        connect(10);
        loss = 0.2;
        jitterMillis = 10;
        int count = 70_000;
        for (int i = 0; i < count; i++) {
            vote(a, i, 4 + random.nextInt(random.nextInt(50) == 0 ? 1117 : 40));
            while (a.outbox.reliable.size() > random.nextInt(2000)) run(1);
        }
        run(20_000);
        Collections.sort(b.delivered);
        assertThat(b.delivered.equals(LoopbackNetwork.upTo(count))).isTrue();
    }

    @Test
    void aFullQueueDropsItsOldest() {
        connect(2);
        for (int i = -5; i < MessageBacklog.MOST_RELIABLE; i++) vote(a, i, 4);
        run(1000);
        assertThat(b.delivered).isEqualTo(LoopbackNetwork.upTo(MessageBacklog.MOST_RELIABLE));
        assertThat(a.counters.drops(TransportDrop.QUEUE_FULL)).isEqualTo(5);
    }

    @Test
    void anyChangedBitOrAReflectionFailsTheTag() {
        connect(2);
        vote(a, 0, 40);
        byte[] datagram = seal(a);
        for (int bit = 0; bit < 8 * datagram.length; bit++) {
            byte[] forged = datagram.clone();
            forged[bit / 8] ^= (byte) (1 << (bit % 8));
            assertThat(b.link.open(forged, forged.length, now, b)).isNegative();
        }
        assertThat(a.link.open(datagram, datagram.length, now, a)).isNegative();
        assertThat(b.counters.drops(TransportDrop.BAD_MAC)).isEqualTo(8L * datagram.length);
        assertThat(b.link.open(datagram, datagram.length, now, b)).isOne();
    }

    @Test
    void theFirstDatagramIsAsDocumented() throws GeneralSecurityException {
        b.link.confirm(b);
        b.outbox.add(new byte[] {0x55}, true, true);
        String body = "10" + "0001" + "000000" + "c001" + "0000" + "55";
        byte[] input = HexFormat.of().parseHex("01".repeat(32) + "00".repeat(8) + "000b" + body);
        String tag =
                HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(input), 0, 16);
        assertThat(HexFormat.of().formatHex(seal(b))).isEqualTo(body + tag);
    }

    @Test
    void authenticJunkBreaksNothing() {
        connect(2);
        DatagramMac mac = new DatagramMac(MacKind.PREFIX_SHA_256);
        for (int packet = 100; packet < 30_000; packet++) {
            if (packet % 10 == 0) vote(b, packet, 4);
            while (b.link.hasOutput(now)) seal(b);
            byte[] datagram = new byte[DatagramFormat.HEADER + random.nextInt(16) + DatagramFormat.TAG];
            for (int i = 0; i < datagram.length; i++)
                datagram[i] = (byte) (random.nextBoolean() ? random.nextInt(5) : random.nextInt(4) << 6);
            datagram[0] = (byte) (0x10 | random.nextInt(16));
            DatagramFormat.put(datagram, 3, 3, packet);
            mac.seal(mac.key(key(0)), packet, datagram, datagram.length - DatagramFormat.TAG);
            List<byte[]> delivered = new ArrayList<>();
            int count = b.link.open(datagram, datagram.length, now, new DatagramLink.Sink() {
                @Override
                public void confirmed(int peer) {}

                @Override
                public void deliver(int peer, byte[] message) {
                    delivered.add(message);
                }
            });
            assertThat(delivered.size()).isLessThanOrEqualTo(Math.max(0, count));
        }
        assertThat(b.counters.drops(TransportDrop.BAD_MAC)).isZero();
        assertThat(b.counters.drops(TransportDrop.MALFORMED)).isBetween(10_000L, 29_000L);
    }

    @Test
    void theReplayWindowTakesEachNumberOnceAcrossTheWrapOfItsLowBits() {
        ReplayWindow window = new ReplayWindow();
        Set<Long> seen = new HashSet<>();
        long highest = (1 << 24) - 5000;
        assertThat(window.accept(highest) && seen.add(highest)).isTrue();
        for (int i = 0; i < 20_000; i++) {
            long packet = highest + random.nextInt(random.nextInt(100) == 0 ? 900 : 310) - 300;
            assertThat(window.expand(packet & 0xffffff)).isEqualTo(packet);
            assertThat(window.accept(packet)).isEqualTo(highest - packet < 256 && seen.add(packet));
            highest = Math.max(highest, packet);
        }
        assertThat(highest).isGreaterThan(1 << 24);
    }
}
