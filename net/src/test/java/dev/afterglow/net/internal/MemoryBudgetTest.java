package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.LoopbackNetwork.Node;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.PeerLimits;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.net.internal.scaffold.RawPeer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Members that sit on memory, over real sockets. The budget and the frames are an eighth of a validator's. */
class MemoryBudgetTest {
    private static final int BUDGET = 6 << 20;
    private static final byte[] LONG_FRAME = new byte[Transport.MAX_FRAME / 8];
    private static final int MEMBERS = 8;
    private static final int CORRECT = 1;

    /** Every member but node 0 takes the others to be away, which saves their handshakes with one another. */
    private static Node startLeaf(LoopbackNetwork network, int self, TransportSeam seam) throws IOException {
        List<Peer> peers = new ArrayList<>(network.peers);
        for (int other = 1; other < peers.size(); other++) {
            peers.set(other, new Peer(peers.get(other).publicKey(), "127.0.0.1", 0));
        }
        Node leaf = network.start(TransportConfig.of(
                        self, LoopbackNetwork.NETWORK, LoopbackNetwork.seed(self), peers, network.address(self))
                .withSeam(seam));
        network.await(() -> leaf.transport.counters().isConnected(0));
        return leaf;
    }

    @Test
    void manyPeersWithPartialFramesAndUnreadRepliesShareOneBudgetWithACorrectOne() throws IOException {
        try (LoopbackNetwork network = new LoopbackNetwork(MEMBERS)) {
            Node node = network.start(
                    network.config(0).withLimits(PeerLimits.of(MEMBERS).withMemory(BUDGET)));
            Counters counters = node.transport.counters();
            Node correct = startLeaf(network, CORRECT, TransportSeam.NONE);
            List<RawPeer> hogs = new ArrayList<>();
            for (int peer = CORRECT + 1; peer < MEMBERS; peer++) {
                RawPeer hog = new RawPeer();
                hog.setReading(false);
                startLeaf(network, peer, hog);
                hogs.add(hog);
            }

            // More than the kernel's buffers take, so that the rest has to wait in the node.
            for (int reply = 0; node.drops(TransportDrop.OVER_BUDGET) < 2; reply++) {
                assertThat(reply).isLessThan(10_000);
                node.transport.sendFrame(CORRECT + 1 + reply % hogs.size(), new byte[256 << 10]);
                LoopbackNetwork.pause(1);
            }
            for (RawPeer hog : hogs) network.await(() -> hog.writePartOfFrame(0, LONG_FRAME, LONG_FRAME.length - 1));
            network.await(() -> node.drops(TransportDrop.OVER_BUDGET) >= 5);

            // The correct peer now needs a third of the budget, which the hogs have filled.
            assertThat(correct.transport.sendFrame(0, LONG_FRAME)).isTrue();
            network.await(() -> !node.frames.isEmpty());
            assertThat(node.transport.sendFrame(CORRECT, LONG_FRAME)).isTrue();
            network.await(() -> !correct.frames.isEmpty());
            assertThat(node.frames).extracting(LoopbackNetwork.Received::peer).containsExactly(CORRECT);
            assertThat(correct.disconnects).hasValue(0);
            network.await(() -> counters.memory().peak() > BUDGET / 2);
            assertThat(counters.memory().peak()).isLessThanOrEqualTo(BUDGET);
        }
    }

    @Test
    void aRefusedFrameIsNeverHeldAndTheNextOneArrives() throws IOException {
        try (LoopbackNetwork network = new LoopbackNetwork(2)) {
            Node node = network.start(network.config(0));
            node.mostFrameBytes = 1000;
            RawPeer raw = new RawPeer();
            startLeaf(network, 1, raw);

            assertThat(raw.writeFrame(0, LONG_FRAME)).isTrue();
            assertThat(raw.writeFrame(0, new byte[1000])).isTrue();
            network.await(() -> !node.frames.isEmpty());
            assertThat(node.frames.remove().bytes()).hasSize(1000);
            assertThat(node.drops(TransportDrop.FRAME_REFUSED)).isOne();

            // Counters show the budget as of the last tick, and an unfinished frame marks one that came after.
            raw.writePartOfFrame(0, new byte[1000], 600);
            network.await(() -> node.transport.counters().memory().used() == 1000);
            assertThat(node.transport.counters().memory().peak()).isLessThan(LONG_FRAME.length / 2);
            raw.hangUp(0);
            network.await(() -> node.transport.counters().memory().used() == 0);
        }
    }

    @Test
    void messagesForAbsentPeersCountAndABroadcastCountsOnce() throws IOException {
        int budget = 400 << 10;
        try (LoopbackNetwork network = new LoopbackNetwork(MEMBERS)) {
            Node node = network.start(
                    network.config(0).withLimits(PeerLimits.of(MEMBERS).withMemory(budget)));
            Counters counters = node.transport.counters();
            for (int i = 0; i < 200; i++) node.broadcastReliable(new byte[1000]);
            network.await(() -> counters.memory().used() == 200 * (1048 + 7 * 8));
            assertThat(node.drops(TransportDrop.OVER_BUDGET)).isZero();

            for (int i = 0; i < 1400; i++) node.transport.sendReliable(1 + i % 7, new byte[1000]);
            network.await(() -> counters.memory().peak() > budget - 2000 && node.drops(TransportDrop.OVER_BUDGET) > 0);
            assertThat(counters.memory().peak()).isLessThanOrEqualTo(budget);
        }
    }

    @Test
    void aFrameThatNoStreamCarriesIsCounted() throws IOException {
        try (LoopbackNetwork network = new LoopbackNetwork(2)) {
            Node node = network.bind(network.config(0));
            assertThat(node.transport.sendFrame(1, new byte[Transport.MAX_FRAME + 1]))
                    .isFalse();
            assertThat(node.drops(TransportDrop.FRAME_TOO_LONG)).isOne();
        }
    }
}
