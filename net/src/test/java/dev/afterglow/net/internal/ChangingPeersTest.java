package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.afterglow.net.internal.LoopbackNetwork.Node;
import dev.afterglow.net.internal.common.Membership;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.scaffold.DelayLine;
import dev.afterglow.net.internal.scaffold.LinkShim;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Peers that are known by identity, while the set of them changes. */
class ChangingPeersTest {
    private final LoopbackNetwork network = new LoopbackNetwork(3);

    ChangingPeersTest() throws IOException {}

    @AfterEach
    void close() {
        network.close();
    }

    private List<Peer> members(int... numbers) {
        return Arrays.stream(numbers).mapToObj(network.peers::get).toList();
    }

    private TransportConfig config(int self, int... first) {
        List<Peer> members = members(first);
        return TransportConfig.of(
                        members.indexOf(network.peers.get(self)),
                        LoopbackNetwork.NETWORK,
                        LoopbackNetwork.seed(self),
                        members,
                        network.address(self))
                .byIdentity();
    }

    private int link(Node node, int member) {
        return node.transport.linkOf(network.peers.get(member).publicKey());
    }

    private void assertPasses(Node from, int fromMember, Node to, int toMember) {
        network.await(() -> from.transport.counters().isConnected(link(from, toMember)));
        to.messages.clear();
        to.frames.clear();
        from.transport.sendReliable(link(from, toMember), new byte[] {1});
        from.transport.flush();
        assertThat(from.transport.sendFrame(link(from, toMember), new byte[] {2}))
                .isTrue();
        network.await(() -> !to.messages.isEmpty() && !to.frames.isEmpty());
        assertThat(to.messages.remove().peer()).isEqualTo(link(to, fromMember));
        assertThat(to.frames.remove().peer()).isEqualTo(link(to, fromMember));
    }

    @Test
    void aNodeJoinsAndAnotherLeavesWhileTheLinksThatStayAreLeftAlone() throws IOException {
        Node zero = network.start(config(0, 0, 1));
        Node one = network.start(config(1, 0, 1));
        Node joiner = network.start(config(2));
        assertPasses(zero, 0, one, 1);

        assertThat(joiner.transport.setPeers(members(2, 1, 0))).containsExactly(0, 1, 2);
        assertThat(zero.transport.setPeers(members(2, 1, 0))).containsExactly(2, 1, 0);
        one.transport.setPeers(members(0, 1, 2));
        assertPasses(joiner, 2, zero, 0);
        assertPasses(one, 1, joiner, 2);
        assertThat(zero.disconnects).hasValue(0);

        assertThat(zero.transport.setPeers(members(0, 2))).containsExactly(0, 2);
        network.await(() -> zero.disconnects.get() == 1);
        assertThat(zero.transport.sendFrame(1, new byte[] {3})).isFalse();
        assertPasses(zero, 0, joiner, 2);
        assertThat(zero.connects).hasValue(2);

        assertThat(zero.transport.setPeers(members(0, 1, 2)))
                .as("a number is not used again")
                .containsExactly(0, 3, 2);
        assertPasses(one, 1, zero, 0);

        zero.transport.setPeers(members(1, 2));
        network.await(() -> zero.transport.connectedLinks().isEmpty());
    }

    @Test
    void aDialerThatHearsOfTheChangeFirstIsRefusedAndThenLinks() throws IOException {
        int dialer = Membership.dials(
                        network.peers.get(0).publicKey(), network.peers.get(1).publicKey())
                ? 0
                : 1;
        Node late = network.start(config(1 - dialer, 1 - dialer));
        Node early = network.start(config(dialer, 0, 1));
        network.await(() -> late.drops(TransportDrop.NOT_A_PEER) > 0);
        assertThat(early.connects).hasValue(0);

        late.transport.setPeers(members(0, 1));

        assertPasses(early, dialer, late, 1 - dialer);
    }

    @Test
    void aPeerIsFoundAtItsNewAddressAndAStrangerAtTheOldIsNotTakenForIt() throws IOException {
        int dialer = Membership.dials(
                        network.peers.get(0).publicKey(), network.peers.get(1).publicKey())
                ? 0
                : 1;
        Peer own = network.peers.get(dialer);
        Peer misplaced = new Peer(
                network.peers.get(1 - dialer).publicKey(),
                "127.0.0.1",
                network.peers.get(2).port());
        network.start(config(2, 0, 1, 2));
        Node moved = network.start(config(1 - dialer, 0, 1));
        Node seeker = network.start(config(dialer));
        seeker.transport.setPeers(List.of(own, misplaced));
        network.await(() -> seeker.drops(TransportDrop.HANDSHAKE_FAILED) > 0);
        assertThat(seeker.connects).hasValue(0);

        seeker.transport.setPeers(members(0, 1));

        assertPasses(seeker, dialer, moved, 1 - dialer);
    }

    @Test
    void aShimKnowsALateJoinerByItsIdentity() throws IOException {
        Set<List<Integer>> asked = ConcurrentHashMap.newKeySet();
        LinkShim shim = new LinkShim() {
            @Override
            public long delayNanos(int from, int to) {
                asked.add(List.of(from, to));
                return NetClock.MILLI;
            }

            @Override
            public int nodeOf(byte[] publicKey) {
                return Arrays.equals(publicKey, network.peers.get(2).publicKey()) ? 20 : 10;
            }
        };
        Node first = network.start(config(0, 0).withSeam(new DelayLine(shim)));
        Node joiner = network.start(config(2).withSeam(new DelayLine(shim)));
        first.transport.setPeers(members(0, 2));
        joiner.transport.setPeers(members(2, 0));

        assertPasses(first, 0, joiner, 2);
        assertThat(asked).containsExactlyInAnyOrder(List.of(10, 20), List.of(20, 10));
    }

    @Test
    void fixedMembersCannotChangeAndNoIdentityIsAMemberTwice() throws IOException {
        Transport fixed = network.bind(network.config(0)).transport;
        Transport changing = network.bind(config(1, 1)).transport;

        assertThatThrownBy(() -> fixed.setPeers(members(0))).hasMessageContaining("fixed");
        assertThatThrownBy(() -> changing.setPeers(members(0, 0))).hasMessageContaining("repeat");
    }
}
