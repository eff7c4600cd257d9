package dev.afterglow.testnet.internal.solo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportListener;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class StageTest {
    private static final int PEERS = 100;

    /** More than the largest buffer that a node asks for can hold. */
    private static final int DATAGRAMS = 20_000;

    @Test
    void aNodeThatFallsBehindLosesNothingOfTheScript() throws Exception {
        ValidatorSet validators =
                ValidatorSet.of(LongStream.generate(() -> 1).limit(1 + PEERS).toArray());
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.freeRange(1));
        SlowNode node = new SlowNode();
        try (Stage stage = new Stage(validators, 0, address)) {
            List<Peer> peers = stage.addresses().stream()
                    .map(peer -> new Peer(new byte[0], peer.getHostString(), peer.getPort()))
                    .toList();
            try (Transport transport = Transport.bind(
                    stage.attach(TransportConfig.of(0, new byte[32], new byte[32], peers, address)), node)) {
                stage.link(transport);
                transport.start();
                for (int i = 0; i < DATAGRAMS; i++) {
                    stage.queue(1 + i % PEERS, new byte[1000], false);
                    stage.flush(1 + i % PEERS);
                }
                assertThat(node.missing.await(10, TimeUnit.SECONDS))
                        .as(() -> node.missing.getCount() + " were lost")
                        .isTrue();
            }
        }
    }

    private static final class SlowNode implements TransportListener {
        final CountDownLatch missing = new CountDownLatch(DATAGRAMS);

        @Override
        public void onMessage(int peer, byte[] message) {
            if (missing.getCount() == DATAGRAMS) {
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            }
            missing.countDown();
        }

        @Override
        public void onFrame(int peer, byte[] frame) {
            throw new AssertionError("a scripted peer has no stream");
        }
    }
}
