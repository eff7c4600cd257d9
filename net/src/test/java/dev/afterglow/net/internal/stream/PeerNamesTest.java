package dev.afterglow.net.internal.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.LoopbackNetwork;
import dev.afterglow.net.internal.LoopbackNetwork.Node;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportSeam;
import io.netty.util.NetUtil;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A name that only this test's resolver knows. */
class PeerNamesTest {
    private final PrintStream standardError = System.err;
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();
    private final AtomicReference<String> address = new AtomicReference<>("");
    private final TransportSeam resolver = new TransportSeam() {
        @Override
        public List<InetAddress> lookUp(String host) throws UnknownHostException {
            InetAddress known = NetUtil.createInetAddressFromIpAddressString(address.get());
            if (known == null) throw new UnknownHostException(host);
            return List.of(known);
        }
    };

    @BeforeEach
    void captureLog() {
        System.setErr(new PrintStream(log, true, UTF_8));
    }

    @AfterEach
    void restoreLog() {
        System.setErr(standardError);
    }

    private Node startWithNamedPeer(LoopbackNetwork network, int self) throws IOException {
        Peer other = network.peers.get(1 - self);
        network.peers.set(1 - self, new Peer(other.publicKey(), "peer.invalid", other.port()));
        return network.start(network.config(self).withSeam(resolver));
    }

    @Test
    void aNameThatIsUnknownAndThenMovesIsLoggedOnceEachTimeAndFollowed() throws IOException {
        try (LoopbackNetwork network = new LoopbackNetwork(2)) {
            network.start(network.config(0));
            Node dialer = startWithNamedPeer(network, 1);
            network.await(() -> dialer.drops(TransportDrop.UNKNOWN_HOST) >= 2);
            address.set("::1");
            network.await(() -> log.toString(UTF_8).contains("peer.invalid of peer 0 now resolves"));
            address.set("127.0.0.1");
            network.await(() -> dialer.connects.get() == 1);

            assertThat(log.toString(UTF_8))
                    .containsOnlyOnce("peer 0: its name peer.invalid does not resolve")
                    .containsOnlyOnce("has moved from 0:0:0:0:0:0:0:1 to 127.0.0.1");
        }
    }

    @Test
    void aNodeThatWaitsToBeDialledSaysSoToo() throws IOException {
        try (LoopbackNetwork network = new LoopbackNetwork(2)) {
            startWithNamedPeer(network, 0);
            network.await(() -> log.toString(UTF_8).contains("peer 1: its name peer.invalid does not resolve"));
        }
    }
}
