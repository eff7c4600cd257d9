package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.PortInUseException;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.datagram.MessageBacklog;
import dev.afterglow.net.internal.scaffold.DelayLine;
import dev.afterglow.net.internal.scaffold.LinkShim;
import dev.afterglow.net.internal.scaffold.Tap;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Members that behave, over real sockets and TLS. */
class TransportTest {
    private static void assumeAvailable(Io io) {
        assumeTrue(io == Io.NIO || Epoll.isAvailable());
    }

    @ParameterizedTest
    @EnumSource
    void fourNodesExchangeEveryKindOfTraffic(Io io) throws IOException {
        assumeAvailable(io);
        try (LoopbackNetwork cluster = new LoopbackNetwork(4)) {
            Peer named = cluster.peers.get(1);
            cluster.peers.set(1, new Peer(named.publicKey(), "localhost", named.port()));
            Queue<TrafficClass> tapped = new ConcurrentLinkedQueue<>();
            List<LoopbackNetwork.Node> nodes = cluster.link(
                    config -> config.withIo(io).withSeam((Tap) (peer, traffic, message) -> tapped.add(traffic)));
            for (LoopbackNetwork.Node node : nodes) {
                node.broadcastReliable(LoopbackNetwork.numbered(0, Transport.MAX_MESSAGE));
                node.broadcastUnreliable(LoopbackNetwork.numbered(1, Transport.MAX_MESSAGE));
                node.transport.flush();
            }
            assertThat(nodes.get(0).transport.sendFrame(3, new byte[] {42})).isTrue();

            for (LoopbackNetwork.Node node : nodes) {
                cluster.await(() -> node.messages.size() == 6 && node.unannounced.get() == 0);
                Counters counters = node.transport.counters();
                assertThat(counters.largestDatagram()).isBetween(Transport.MAX_MESSAGE, Transport.MAX_DATAGRAM);
                assertThat(counters.bytesReceived(TrafficClass.UNRELIABLE)).isBetween(3L * 1120, 3L * 1144);
                assertThat(node.drops(TransportDrop.BAD_MAC) + node.drops(TransportDrop.UNKNOWN_SENDER))
                        .isZero();
            }
            assertThat(nodes.get(2).numbersFrom(1)).containsExactly(0, 1);
            cluster.await(() -> !nodes.get(3).frames.isEmpty());
            assertThat(nodes.get(3).frames.remove().bytes()).containsExactly(42);
            assertThat(tapped).hasSize(25).containsOnlyOnce(TrafficClass.STREAM);
        }
    }

    @ParameterizedTest
    @EnumSource
    void framesWaitInABoundedQueue(Io io) throws IOException {
        assumeAvailable(io);
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes = cluster.link(config -> config.withIo(io));
            Transport sender = nodes.get(0).transport;
            LoopbackNetwork.Node reader = nodes.get(1);

            byte[] largest = new byte[Transport.MAX_FRAME];
            new Random(1).nextBytes(largest);
            // On the loop, nothing can leave between the calls.
            List<Boolean> taken = sender.eventLoop()
                    .submit(() -> Stream.of(new byte[4], new byte[5], largest, largest)
                            .map(frame -> sender.sendFrame(1, frame))
                            .toList())
                    .syncUninterruptibly()
                    .getNow();
            assertThat(taken).containsExactly(true, true, true, false);
            assertThat(sender.counters().drops(TransportDrop.QUEUE_FULL)).isOne();

            cluster.await(() -> reader.frames.size() == 3);
            assertThat(Arrays.equals(List.copyOf(reader.frames).get(2).bytes(), largest))
                    .isTrue();
            cluster.await(() -> sender.sendFrame(1, largest));
        }
    }

    @Test
    void everyReliableMessageArrivesOnceDespiteLoss() throws IOException {
        LinkShim delay = (from, to) -> NetClock.MILLI;
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes =
                    cluster.link(config -> config.withSeam(new DelayLine(delay.withLoss(0.2, 1))));
            Transport sender = nodes.get(0).transport;
            for (int i = 0; i < 1000; i++) sender.sendReliable(1, LoopbackNetwork.numbered(i, 600));
            sender.flush();

            cluster.await(() -> nodes.get(1).messages.size() >= 1000);
            assertThat(nodes.get(1).numbersFrom(0).stream().sorted().toList()).isEqualTo(LoopbackNetwork.upTo(1000));
            assertThat(sender.counters().drops(TransportDrop.SHIM_LOSS)).isBetween(150L, 600L);
            assertThat(sender.counters().retransmissions()).isGreaterThan(150);
        }
    }

    @Test
    void theShimDelaysDatagramsAndFramesInOneDirection() throws IOException {
        long delay = 40 * NetClock.MILLI;
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes =
                    cluster.link(config -> config.withSeam(new DelayLine((from, to) -> from == 0 ? delay : 0)));
            Queue<Long> arrivals = new ConcurrentLinkedQueue<>();
            nodes.get(1).reaction = received -> arrivals.add(NetClock.now());
            Transport sender = nodes.get(0).transport;
            long start = NetClock.now();
            for (int i = 0; i < 50; i++)
                assertThat(sender.sendFrame(1, LoopbackNetwork.numbered(i, 4))).isTrue();
            sender.sendUnreliable(1, new byte[1]);
            sender.flush();

            cluster.await(() -> arrivals.size() == 51);
            assertThat(Collections.min(arrivals)).isGreaterThanOrEqualTo(start + delay);
            assertThat(nodes.get(1).frames.stream().map(frame -> LoopbackNetwork.number(frame.bytes())))
                    .isEqualTo(LoopbackNetwork.upTo(50));
            assertThat(sender.counters().roundTripNanos(1)).isGreaterThanOrEqualTo(delay);
            assertThat(DelayLine.latenessOf(sender.config().seam()).count()).isGreaterThan(50);
            assertThat(DelayLine.latenessOf(nodes.get(1).transport.config().seam())
                            .count())
                    .isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aRestartedPeerIsLinkedAgainAndGetsWhatWaited(int restarted) throws IOException {
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes = cluster.link(config -> config);
            LoopbackNetwork.Node survivor = nodes.get(1 - restarted);
            nodes.get(restarted).transport.close();
            cluster.await(() -> survivor.disconnects.get() == 1);
            assertThat(survivor.transport.sendFrame(restarted, new byte[1])).isFalse();
            for (int i = -10; i < MessageBacklog.MOST_WHILE_AWAY; i++)
                survivor.transport.sendReliable(restarted, LoopbackNetwork.numbered(i, 4));
            survivor.transport.flush();
            cluster.await(() -> survivor.drops(TransportDrop.NOT_CONNECTED) == 11);

            LoopbackNetwork.Node again = cluster.start(cluster.config(restarted));
            cluster.await(() -> again.messages.size() == MessageBacklog.MOST_WHILE_AWAY);
            assertThat(again.numbersFrom(1 - restarted))
                    .isEqualTo(LoopbackNetwork.upTo(MessageBacklog.MOST_WHILE_AWAY));
            assertThat(survivor.connects).hasValue(2);
        }
    }

    @Test
    void aSilentPartitionIsNoticedAndHealed() throws IOException {
        AtomicBoolean cut = new AtomicBoolean();
        LinkShim oneWay = new LinkShim() {
            @Override
            public long delayNanos(int from, int to) {
                return 0;
            }

            @Override
            public double loss(int from, int to) {
                return from == 0 && cut.get() ? 1 : 0;
            }
        };
        PeerLimits impatient = new PeerLimits(8 << 20, 1 << 20, 1 << 20, Duration.ofSeconds(30), Duration.ofSeconds(1));
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes = cluster.link(
                    config -> config.withSeam(new DelayLine(oneWay)).withLimits(impatient));
            Transport sender = nodes.get(0).transport;
            cluster.await(() -> sender.counters().datagramsSent(TrafficClass.KEEP_ALIVE) > 7);
            assertThat(nodes.get(1).disconnects).as("an idle link stays up").hasValue(0);

            cut.set(true);
            sender.sendReliable(1, LoopbackNetwork.numbered(5, 4));
            sender.flush();
            // The second time, the stream has come up again, but datagrams pass only one way.
            cluster.await(() ->
                    nodes.get(0).drops(TransportDrop.SILENT) + nodes.get(1).drops(TransportDrop.SILENT) >= 3);
            for (LoopbackNetwork.Node node : nodes) {
                assertThat(node.connects).hasValue(1);
                assertThat(node.disconnects).hasValue(1);
            }

            cut.set(false);
            cluster.await(() -> nodes.get(1).numbersFrom(0).equals(List.of(5)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void closingUnderLoadFreesThePortAndSilencesTheListener(Io io) throws IOException {
        assumeAvailable(io);
        try (LoopbackNetwork cluster = new LoopbackNetwork(3)) {
            List<LoopbackNetwork.Node> nodes = cluster.link(config -> config.withIo(io));
            for (LoopbackNetwork.Node node : nodes) {
                node.reaction = received -> {
                    if (received.bytes().length == 100) node.transport.sendReliable(received.peer(), received.bytes());
                    if (received.bytes().length == 9999) node.transport.sendFrame(received.peer(), received.bytes());
                };
            }
            LoopbackNetwork.Node victim = nodes.get(1);
            for (int i = 0; i < 50; i++) victim.broadcastReliable(new byte[100]);
            victim.transport.sendFrame(0, new byte[9999]);
            victim.transport.flush();
            cluster.await(() -> victim.messages.size() > 1000 && victim.frames.size() > 3);

            victim.transport.close();
            assertThat(victim.transport.eventLoop().isTerminated()).isTrue();
            assertThat(victim.disconnects).hasValue(0);
            victim.broadcastReliable(new byte[1]);
            victim.transport.flush();
            assertThat(victim.transport.sendFrame(0, new byte[1])).isFalse();
            cluster.bind(cluster.config(1).withIo(io));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aBusyPortIsNamed(Io io) throws IOException {
        assumeAvailable(io);
        try (LoopbackNetwork cluster = new LoopbackNetwork(1)) {
            int port = cluster.address(0).getPort();
            try (DatagramSocket squatter = new DatagramSocket(cluster.address(0))) {
                assertThatThrownBy(() -> cluster.bind(cluster.config(0).withIo(io)))
                        .isInstanceOf(PortInUseException.class)
                        .hasMessage("UDP port %d on localhost is already in use", squatter.getLocalPort());
            }
            try (ServerSocket squatter =
                    new ServerSocket(port, 1, cluster.address(0).getAddress())) {
                assertThatThrownBy(() -> cluster.bind(cluster.config(0).withIo(io)))
                        .isInstanceOf(PortInUseException.class)
                        .hasMessageContaining("TCP port " + squatter.getLocalPort());
            }
            cluster.start(cluster.config(0).withIo(io));
        }
    }

    @Test
    void mistakesOfTheCallerAreRefused() throws IOException {
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            assertThatThrownBy(() -> cluster.config(0).withSendOrder(new int[] {1, 1}))
                    .hasMessageContaining("every member once");
            Transport transport = cluster.bind(TransportConfig.of(
                            0, LoopbackNetwork.NETWORK, LoopbackNetwork.seed(9), cluster.peers, cluster.address(0)))
                    .transport;
            assertThatThrownBy(transport::start).hasMessageContaining("not the one on record");
            assertThatThrownBy(() -> transport.sendReliable(1, new byte[1121])).hasMessageContaining("1121");
            assertThatThrownBy(() -> transport.sendReliable(0, new byte[1])).hasMessageContaining("not a peer");
            assertThatThrownBy(() -> transport.sendFrame(1, new byte[0])).isInstanceOf(IllegalArgumentException.class);
        }
    }
}
