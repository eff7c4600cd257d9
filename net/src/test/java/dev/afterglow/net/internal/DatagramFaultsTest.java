package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.afterglow.net.internal.common.Io;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.scaffold.PresetKeys;
import dev.afterglow.net.internal.scaffold.ScriptedPeers;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One real node, and peers that the test plays from a socket of its own. */
class DatagramFaultsTest {
    private final LoopbackNetwork cluster = new LoopbackNetwork(4);
    private final DatagramSocket socket = new DatagramSocket(cluster.address(1));
    private final List<LoopbackNetwork.Received> heard = new ArrayList<>();
    private final ScriptedPeers script =
            new ScriptedPeers(0, 4, (peer, message) -> heard.add(new LoopbackNetwork.Received(peer, message)));

    private final PresetKeys keys = new PresetKeys();

    DatagramFaultsTest() throws IOException {
        socket.setSoTimeout(60_000);
        for (int peer = 2; peer < 4; peer++) cluster.peers.set(peer, cluster.peers.get(1));
    }

    @AfterEach
    void close() {
        socket.close();
        cluster.close();
    }

    private LoopbackNetwork.Node start(TransportConfig config) throws IOException {
        assumeTrue(config.io() == Io.NIO || Epoll.isAvailable());
        LoopbackNetwork.Node node = cluster.bind(config.withSeam(keys));
        for (int peer = 1; peer < 4; peer++) {
            keys.add(peer, LoopbackNetwork.filled(32, peer), LoopbackNetwork.filled(32, -peer));
            script.add(peer, LoopbackNetwork.filled(32, peer), LoopbackNetwork.filled(32, -peer));
        }
        node.transport.start();
        cluster.await(() -> node.connects.get() == 3);
        return node;
    }

    private byte[] sealed(int peer, int number, int length) {
        script.send(peer, LoopbackNetwork.numbered(number, length), false);
        byte[] datagram = new byte[Transport.MAX_DATAGRAM];
        return Arrays.copyOf(datagram, script.seal(peer, datagram));
    }

    private void send(byte[] datagram) throws IOException {
        socket.send(new DatagramPacket(datagram, datagram.length, cluster.address(0)));
    }

    /** Takes the node's next datagram, and returns whom it was for. */
    private int receive() throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
        socket.receive(packet);
        return script.openAny(packet.getData(), packet.getLength());
    }

    private static byte[] changed(byte[] datagram, int at, int value) {
        byte[] copy = datagram.clone();
        copy[at] = (byte) value;
        return copy;
    }

    @ParameterizedTest
    @EnumSource
    void badDatagramsAreDroppedAndCounted(Io io) throws IOException {
        LoopbackNetwork.Node node = start(cluster.config(0).withIo(io));
        byte[] good = sealed(1, 1, 100);
        send(Arrays.copyOf(good, Transport.MAX_DATAGRAM + 1));
        send(Arrays.copyOf(good, 9000));
        send(Arrays.copyOf(good, 10));
        send(Arrays.copyOf(good, good.length - 1));
        send(changed(good, 0, 0x20));
        send(changed(good, 1, 0x7f));
        send(changed(good, 2, 0));
        send(changed(good, 2, 2));
        send(changed(good, 50, 1));
        send(good);
        send(good);
        send(new byte[0]);
        send(sealed(1, 2, 100));

        cluster.await(() -> node.numbersFrom(1).contains(2));
        assertThat(node.numbersFrom(1)).containsExactly(1, 2);
        assertThat(node.messages).hasSize(2);
        assertThat(node.drops(TransportDrop.OVERSIZED)).isEqualTo(2);
        assertThat(node.drops(TransportDrop.TRUNCATED)).isEqualTo(2);
        assertThat(node.drops(TransportDrop.VERSION)).isOne();
        assertThat(node.drops(TransportDrop.UNKNOWN_SENDER)).isEqualTo(2);
        assertThat(node.drops(TransportDrop.BAD_MAC)).isEqualTo(3);
        assertThat(node.drops(TransportDrop.REPLAYED)).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void aFailingSendCostsTheOthersNothingAndTheyAreServedInOrder(Io io) throws IOException {
        // The kernel refuses to send to port 0.
        cluster.peers.set(2, new Peer(new byte[0], "127.0.0.1", 0));
        LoopbackNetwork.Node node = start(cluster.config(0).withIo(io).withSendOrder(new int[] {3, 0, 2, 1}));
        node.transport.eventLoop().execute(() -> {
            for (int i = 0; i < 3; i++) node.broadcastUnreliable(LoopbackNetwork.numbered(i, 100));
            node.transport.flush();
        });

        assertThat(List.of(receive(), receive())).containsExactly(3, 1);
        assertThat(heard).as("three messages share each datagram").hasSize(6);
        cluster.await(() -> node.drops(TransportDrop.SEND_FAILED) == 1);
    }

    @ParameterizedTest
    @EnumSource
    void runsOfDatagramsArriveOneByOneAndARefusedRunIsTriedSingly(Io io) throws IOException {
        cluster.peers.set(2, new Peer(new byte[0], "127.0.0.1", 0));
        LoopbackNetwork.Node node = start(cluster.config(0).withIo(io));
        // Each is too long to share a datagram. A run ends after a shorter one, before a longer one, and at 48.
        List<Integer> lengths = new ArrayList<>(List.of(700, 700, 600, 600, 1120, 800, 900));
        lengths.addAll(Collections.nCopies(50, 570));
        for (int round = 1; round <= 2; round++) {
            heard.clear();
            node.transport.eventLoop().execute(() -> {
                for (int i = 0; i < lengths.size(); i++)
                    node.transport.sendUnreliable(1, LoopbackNetwork.numbered(i, lengths.get(i)));
                for (int i = 0; i < 3; i++) node.transport.sendUnreliable(2, new byte[1000]);
                node.transport.flush();
            });
            for (int i = 0; i < lengths.size(); i++) assertThat(receive()).isOne();
            assertThat(heard).map(message -> message.bytes().length).isEqualTo(lengths);
            int refused = 3 * round;
            cluster.await(() -> node.drops(TransportDrop.SEND_FAILED) == refused);
        }
    }

    @Test
    void aVoteIsSentAgainUntilItIsAcknowledged() throws IOException {
        LoopbackNetwork.Node node = start(cluster.config(0));
        node.transport.sendReliable(2, LoopbackNetwork.numbered(7, 600));
        node.transport.flush();
        assertThat(List.of(receive(), receive())).containsExactly(2, 2);
        assertThat(heard).hasSize(1);
        assertThat(script.counters().drops(TransportDrop.DUPLICATE)).isOne();

        send(sealed(2, 0, 4));
        cluster.await(() -> node.transport.counters().roundTripNanos(2) > 0);
    }

    @Test
    void aFloodIsCutOffAndOthersAreStillHeard() throws IOException {
        LoopbackNetwork.Node node = start(cluster.config(0)
                .withLimits(new PeerLimits(1 << 20, 20_000, 1, Duration.ofSeconds(1), Duration.ofSeconds(1))));
        long start = NetClock.now();
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < 100; i++) {
                send(sealed(1, i, 4));
                // Forgeries in the honest peer's name must not use up its allowance.
                if (i % 2 == 0) send(changed(sealed(1, i, 4), 2, 2));
            }
            send(sealed(2, round, 4));
            int expected = round + 1;
            cluster.await(() -> node.numbersFrom(2).size() == expected);
        }
        long allowed = 20_000 * (NetClock.now() - start + NetClock.SECOND) / NetClock.SECOND / Transport.MAX_DATAGRAM;
        assertThat((long) node.numbersFrom(1).size()).isBetween(1L, allowed);
        assertThat(node.drops(TransportDrop.RATE_LIMITED))
                .isEqualTo(400 - node.numbersFrom(1).size());
    }

    @Test
    void aListenersExceptionIsReportedAndCostsNoOtherMessage() throws IOException {
        LoopbackNetwork.Node node = start(cluster.config(0));
        node.reaction = received -> {
            if (LoopbackNetwork.number(received.bytes()) == 0) throw new IllegalStateException("broken");
        };
        script.send(1, LoopbackNetwork.numbered(0, 4), true);
        send(sealed(1, 1, 4));

        assertThat(receive()).as("the acknowledgement").isOne();
        assertThat(node.numbersFrom(1)).containsExactly(0, 1);
        assertThat(cluster.failures.remove()).hasMessage("broken");
    }
}
