package dev.afterglow.net.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.net.internal.common.Links;
import dev.afterglow.net.internal.common.NetClock;
import dev.afterglow.net.internal.common.Peer;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportDrop;
import dev.afterglow.net.internal.common.TransportListener;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;

/** Real transports on loopback, with listeners that keep what they hear. */
public final class LoopbackNetwork implements AutoCloseable {
    public static final byte[] NETWORK = filled(32, 7);
    private static final long PATIENCE = 60 * NetClock.SECOND;

    public record Received(int peer, byte[] bytes) {}

    public static final class Node implements TransportListener {
        public final Queue<Received> messages = new ConcurrentLinkedQueue<>();
        public final Queue<Received> frames = new ConcurrentLinkedQueue<>();
        public final AtomicInteger connects = new AtomicInteger();
        public final AtomicInteger disconnects = new AtomicInteger();
        public final AtomicInteger unannounced = new AtomicInteger();
        private final Set<Integer> connected = new HashSet<>();
        private final Queue<Throwable> failures;
        public volatile Consumer<Received> reaction = received -> {};
        public volatile int mostFrameBytes = Transport.MAX_FRAME;
        public Transport transport;

        Node(Queue<Throwable> failures) {
            this.failures = failures;
        }

        /** Sends the same array to every other member, as a node's driver does. */
        public void broadcastReliable(byte[] message) {
            others().forEach(peer -> transport.sendReliable(peer, message));
        }

        public void broadcastUnreliable(byte[] message) {
            others().forEach(peer -> transport.sendUnreliable(peer, message));
        }

        private IntStream others() {
            TransportConfig config = transport.config();
            return IntStream.range(0, config.peers().size()).filter(peer -> peer != config.self());
        }

        public long drops(TransportDrop reason) {
            return transport.counters().drops(reason);
        }

        public List<Integer> numbersFrom(int peer) {
            return messages.stream()
                    .filter(m -> m.peer() == peer)
                    .map(m -> number(m.bytes()))
                    .toList();
        }

        @Override
        public void onMessage(int peer, byte[] message) {
            receive(messages, new Received(peer, message));
        }

        @Override
        public boolean admitsFrame(int peer, int length, byte[] head) {
            return length <= mostFrameBytes;
        }

        @Override
        public void onFrame(int peer, byte[] frame) {
            receive(frames, new Received(peer, frame));
        }

        private void receive(Queue<Received> queue, Received received) {
            assertThat(connected.contains(received.peer())).isTrue();
            assertThat(transport.eventLoop().inEventLoop()).isEqualTo(Links.isPeer(received.peer()));
            unannounced.incrementAndGet();
            queue.add(received);
            reaction.accept(received);
        }

        @Override
        public void onBurstEnd() {
            unannounced.set(0);
        }

        @Override
        public void onConnected(int peer) {
            assertThat(connected.add(peer)).isTrue();
            connects.incrementAndGet();
        }

        @Override
        public void onDisconnected(int peer) {
            assertThat(connected.remove(peer)).isTrue();
            disconnects.incrementAndGet();
        }

        @Override
        public void onFailure(Throwable cause) {
            failures.add(cause);
        }
    }

    public final List<Peer> peers = new ArrayList<>();
    final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    private final List<Node> nodes = new ArrayList<>();

    public LoopbackNetwork(int size) throws IOException {
        int base = Ports.freeRange(size);
        for (int i = 0; i < size; i++) peers.add(new Peer(publicKey(seed(i)), "127.0.0.1", base + i));
    }

    public TransportConfig config(int self) {
        return TransportConfig.of(self, NETWORK, seed(self), peers, address(self));
    }

    public InetSocketAddress address(int member) {
        return new InetSocketAddress(
                InetAddress.getLoopbackAddress(), peers.get(member).port());
    }

    Node bind(TransportConfig config) throws IOException {
        Node node = new Node(failures);
        node.transport = Transport.bind(config, node);
        nodes.add(node);
        return node;
    }

    public Node start(TransportConfig config) throws IOException {
        Node node = bind(config);
        node.transport.start();
        return node;
    }

    /** Starts every member, and waits until all are linked. */
    public List<Node> link(UnaryOperator<TransportConfig> change) throws IOException {
        List<Node> started = new ArrayList<>();
        for (int i = 0; i < peers.size(); i++) started.add(start(change.apply(config(i))));
        for (Node node : started) await(() -> node.transport.counters().connectedPeers() == peers.size() - 1);
        return started;
    }

    public void await(BooleanSupplier condition) {
        long deadline = NetClock.now() + PATIENCE;
        while (!condition.getAsBoolean()) {
            if (!failures.isEmpty()) throw new AssertionError(failures.peek());
            if (NetClock.now() > deadline) throw new AssertionError("waited in vain");
            pause(2);
        }
    }

    @Override
    public void close() {
        nodes.forEach(node -> node.transport.close());
        if (!failures.isEmpty()) throw new AssertionError(failures.peek());
    }

    static void pause(int millis) {
        LockSupport.parkNanos(millis * NetClock.MILLI);
    }

    public static byte[] seed(int member) {
        return filled(32, member + 1);
    }

    public static byte[] publicKey(byte[] seed) {
        return new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_65, seed).getPublicKey();
    }

    public static byte[] filled(int length, int value) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    public static byte[] numbered(int number, int length) {
        return ByteBuffer.allocate(length).putInt(number).array();
    }

    public static int number(byte[] message) {
        return ByteBuffer.wrap(message).getInt();
    }

    public static List<Integer> upTo(int count) {
        return IntStream.range(0, count).boxed().toList();
    }
}
