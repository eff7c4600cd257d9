package dev.afterglow.testnet.internal.solo;

import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.net.internal.Transport;
import dev.afterglow.net.internal.common.Counters;
import dev.afterglow.net.internal.common.TrafficClass;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.scaffold.PresetKeys;
import dev.afterglow.net.internal.scaffold.ScriptedPeers;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The scripted validators' loopback sockets and link keys. For one thread. */
final class Stage implements AutoCloseable {
    /** A datagram does not name its recipient, so the peers of a socket are tried in turn. */
    private static final int PEERS_PER_SOCKET = 32;

    private static final int BUFFER_BYTES = 4 << 20;
    /** What a full datagram takes of a socket's buffer on Linux. */
    private static final int BUFFERED_DATAGRAM_BYTES = 2304;

    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final int LINK_KEY_BYTES = 32;
    private static final long POLL_NANOS = 250_000;

    private record Group(DatagramChannel socket, ScriptedPeers peers) {}

    private final ValidatorSet validators;
    private final int node;
    private final InetSocketAddress nodeAddress;
    private final Selector selector = Selector.open();
    private final List<Group> groups = new ArrayList<>();
    private final ByteBuffer datagram = ByteBuffer.allocate(Transport.MAX_DATAGRAM);
    /** How many datagrams the node's socket surely holds, since the system caps its buffer as it does ours. */
    private final int window;

    private final PresetKeys keys = new PresetKeys();
    private @Nullable Counters nodeCounters;
    private long sent;

    Stage(ValidatorSet validators, int node, InetSocketAddress nodeAddress) throws IOException {
        this.validators = validators;
        this.node = node;
        this.nodeAddress = nodeAddress;
        for (int first = 0; first < validators.size(); first += PEERS_PER_SOCKET) {
            DatagramChannel socket = DatagramChannel.open();
            Group group = new Group(socket, new ScriptedPeers(node, validators.size(), (peer, message) -> {}));
            groups.add(group);
            socket.setOption(StandardSocketOptions.SO_RCVBUF, BUFFER_BYTES);
            socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            socket.configureBlocking(false).register(selector, SelectionKey.OP_READ, group);
        }
        window = groups.get(0).socket.getOption(StandardSocketOptions.SO_RCVBUF) / BUFFERED_DATAGRAM_BYTES;
    }

    List<InetSocketAddress> addresses() throws IOException {
        List<InetSocketAddress> addresses = new ArrayList<>();
        for (int validator = 0; validator < validators.size(); validator++) {
            addresses.add(
                    validator == node
                            ? nodeAddress
                            : (InetSocketAddress) groupOf(validator).socket.getLocalAddress());
        }
        return addresses;
    }

    /** What the node's transport must be configured with. */
    TransportConfig attach(TransportConfig config) {
        return config.withSeam(keys);
    }

    /** Gives both ends of every link their keys, in place of a handshake. */
    void link(Transport transport) {
        nodeCounters = transport.counters();
        SecureRandom random = new SecureRandom();
        for (int rank = 0; rank < validators.size(); rank++) {
            int peer = validators.atRank(rank);
            if (peer != node) {
                byte[] toPeer = new byte[LINK_KEY_BYTES];
                byte[] toNode = new byte[LINK_KEY_BYTES];
                random.nextBytes(toPeer);
                random.nextBytes(toNode);
                keys.add(peer, toPeer, toNode);
                groupOf(peer).peers.add(peer, toPeer, toNode);
            }
        }
    }

    void queue(int peer, byte[] message, boolean reliable) {
        groupOf(peer).peers.send(peer, message, reliable);
    }

    /** Sends what a peer has queued, with the acknowledgements that it owes. */
    void flush(int peer) throws IOException {
        Group group = groupOf(peer);
        for (int length = group.peers.seal(peer, datagram.array());
                length > 0;
                length = group.peers.seal(peer, datagram.array())) {
            group.socket.send(datagram.clear().limit(length), nodeAddress);
            sent++;
            awaitRoom();
        }
    }

    /** Scripted peers have no timers, so a datagram that overflowed the node's socket would be lost for good. */
    private void awaitRoom() throws IOException {
        Counters counters = Objects.requireNonNull(nodeCounters);
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (sent - datagramsRead(counters) >= window) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("the node has stopped reading its socket");
            }
            listenUntil(System.nanoTime() + POLL_NANOS);
        }
    }

    private static long datagramsRead(Counters counters) {
        return counters.datagramsReceived(TrafficClass.RELIABLE)
                + counters.datagramsReceived(TrafficClass.UNRELIABLE)
                + counters.datagramsReceived(TrafficClass.KEEP_ALIVE);
    }

    /** Reads what the node has sent, until this {@link System#nanoTime}. */
    void listenUntil(long deadline) throws IOException {
        for (long left = deadline - System.nanoTime(); left > 0; left = deadline - System.nanoTime()) {
            if (selector.selectNow() == 0) {
                // Polling, since a reader that sleeps on the socket would bill its wake-ups to the node.
                LockSupport.parkNanos(Math.min(left, POLL_NANOS));
            }
            for (SelectionKey key : selector.selectedKeys()) {
                Group group = (Group) key.attachment();
                while (group.socket.receive(datagram.clear()) != null) {
                    group.peers.openAny(datagram.array(), datagram.position());
                }
            }
            selector.selectedKeys().clear();
        }
    }

    @Override
    public void close() throws IOException {
        selector.close();
        for (Group group : groups) {
            group.socket.close();
        }
    }

    private Group groupOf(int validator) {
        return groups.get(validators.rankOf(validator) / PEERS_PER_SOCKET);
    }
}
