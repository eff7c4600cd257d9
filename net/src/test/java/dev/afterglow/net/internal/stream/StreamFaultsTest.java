package dev.afterglow.net.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.net.internal.LoopbackNetwork;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.PeerMemory;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Strangers, members of other networks and members that break the rules, on the TCP port. */
class StreamFaultsTest {
    private static Socket connect(LoopbackNetwork cluster) throws IOException {
        Socket socket =
                new Socket(cluster.address(0).getAddress(), cluster.address(0).getPort());
        socket.setSoTimeout(60_000);
        return socket;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aStrangerInAMembersPlaceFailsTheHandshake(int place) throws IOException {
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<Peer> claimed = new ArrayList<>(cluster.peers);
            claimed.set(
                    place,
                    new Peer(
                            LoopbackNetwork.publicKey(LoopbackNetwork.seed(9)),
                            "127.0.0.1",
                            claimed.get(place).port()));
            LoopbackNetwork.Node member = cluster.start(cluster.config(1 - place));
            LoopbackNetwork.Node stranger = cluster.start(TransportConfig.of(
                    place, LoopbackNetwork.NETWORK, LoopbackNetwork.seed(9), claimed, cluster.address(place)));

            cluster.await(() -> member.drops(TransportDrop.HANDSHAKE_FAILED) >= 2);
            assertThat(member.connects).hasValue(0);
            assertThat(stranger.transport.counters().bytesReceived(TrafficClass.STREAM))
                    .isZero();
        }
    }

    @Test
    void bothEndsNameAWrongNetwork() throws IOException {
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            LoopbackNetwork.Node ours = cluster.start(cluster.config(0));
            LoopbackNetwork.Node theirs = cluster.start(
                    TransportConfig.of(1, new byte[32], LoopbackNetwork.seed(1), cluster.peers, cluster.address(1)));

            cluster.await(
                    () -> ours.drops(TransportDrop.WRONG_NETWORK) > 0 && theirs.drops(TransportDrop.WRONG_NETWORK) > 0);
            assertThat(ours.connects.get() + theirs.connects.get()).isZero();
        }
    }

    @Test
    void idleConnectionsAreBoundedAndDoNotKeepAMemberOut() throws IOException {
        PeerLimits two = new PeerLimits(
                3 * 2 * PeerMemory.HANDSHAKE_BYTES, 1 << 20, 1 << 20, Duration.ofMinutes(5), Duration.ofSeconds(5));
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            LoopbackNetwork.Node node = cluster.start(cluster.config(0).withLimits(two));
            try (Socket first = connect(cluster);
                    Socket second = connect(cluster);
                    Socket third = connect(cluster)) {
                cluster.await(() -> node.drops(TransportDrop.TOO_MANY_HANDSHAKES) == 1);
                cluster.start(cluster.config(1));
                cluster.await(() -> node.connects.get() == 1);
                assertThat(first.getInputStream().read())
                        .as("the oldest gave way")
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void aHandshakeThatNeverEndsOrIsJunkIsCutOff() throws IOException {
        PeerLimits quick = new PeerLimits(8 << 20, 1 << 20, 1 << 20, Duration.ofMillis(200), Duration.ofSeconds(5));
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            LoopbackNetwork.Node node = cluster.start(cluster.config(0).withLimits(quick));
            try (Socket idle = connect(cluster);
                    Socket junk = connect(cluster)) {
                junk.getOutputStream().write(LoopbackNetwork.filled(100, 'x'));
                assertThat(idle.getInputStream().readAllBytes()).hasSizeLessThan(100);
                cluster.await(() -> node.drops(TransportDrop.HANDSHAKE_FAILED) == 2);
            }
        }
    }

    @Test
    void aFloodOfFramesIsSlowedDownAndNoneIsLost() throws IOException {
        int rate = 1 << 20;
        PeerLimits slow = new PeerLimits(8 << 20, rate, 8 << 20, Duration.ofSeconds(30), Duration.ofSeconds(30));
        try (LoopbackNetwork cluster = new LoopbackNetwork(2)) {
            List<LoopbackNetwork.Node> nodes = cluster.link(config -> config.withLimits(slow));
            long start = NetClock.now();
            for (int i = 0; i < 101; i++)
                assertThat(nodes.get(1).transport.sendFrame(0, new byte[rate / 100]))
                        .isTrue();

            cluster.await(() -> nodes.get(0).frames.size() == 101);
            assertThat(NetClock.now() - start).isGreaterThan(NetClock.SECOND / 2);
        }
    }

    @Test
    void aHelloOfAnotherVersionOrLengthIsRefused() {
        byte[] hello = Hello.encode(LoopbackNetwork.NETWORK, new byte[32]);
        assertThat(Hello.check(hello, LoopbackNetwork.NETWORK, Membership.FIXED))
                .isNull();
        assertThat(Hello.check(Arrays.copyOf(hello, 65), LoopbackNetwork.NETWORK, Membership.FIXED))
                .isEqualTo(TransportDrop.MALFORMED);
        assertThat(Hello.check(new byte[0], LoopbackNetwork.NETWORK, Membership.FIXED))
                .isEqualTo(TransportDrop.MALFORMED);
        assertThat(Hello.check(new byte[] {0, 2}, LoopbackNetwork.NETWORK, Membership.FIXED))
                .isEqualTo(TransportDrop.VERSION);
    }

    @ParameterizedTest
    @ValueSource(ints = {Transport.MAX_FRAME + 1, -1})
    void aFrameBeyondTheLimitIsRefusedByItsLength(int length) throws IOException {
        FrameReader reader = new FrameReader(PeerMemory.unlimited(new Counters()), (frameBytes, head) -> true);
        for (byte b :
                ByteBuffer.allocate(9).putInt(1).put((byte) 5).putInt(length).array()) {
            reader.add(Unpooled.wrappedBuffer(new byte[] {b}));
        }
        assertThat(reader.next()).containsExactly(5);
        assertThatThrownBy(reader::next).isInstanceOf(ProtocolException.class);
    }
}
