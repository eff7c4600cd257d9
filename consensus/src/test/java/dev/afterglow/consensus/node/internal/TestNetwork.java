package dev.afterglow.consensus.node.internal;

import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Identity;
import dev.afterglow.dqs.keys.Scheme;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Real nodes of equal stake in this JVM, on free loopback ports, with short slots and batches. */
public final class TestNetwork implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Path folder;
    private final List<Identity> identities;
    private final Genesis genesis;
    private final List<InetSocketAddress> addresses = new ArrayList<>();
    private final Map<Integer, Node> running = new TreeMap<>();

    public TestNetwork(Path folder, int size) {
        this(folder, size, new Genesis.Tuning(Scheme.WOTS, 64, 50, 100, 16, 2), "accounts", Map.of());
    }

    public TestNetwork(Path folder, int size, Genesis.Tuning tuning, String application, Map<String, String> settings) {
        this(folder, size, tuning, application, settings, UnaryOperator.identity());
    }

    /** Takes a last change to genesis, such as other rules. */
    public TestNetwork(
            Path folder,
            int size,
            Genesis.Tuning tuning,
            String application,
            Map<String, String> settings,
            UnaryOperator<Genesis> change) {
        this.folder = folder;
        identities = Stream.generate(Identity::random).limit(size).toList();
        genesis = change.apply(Genesis.of(ValidatorSet.equal(size), identities, 1, tuning, application, settings));
        for (int validator = 0; validator < size; validator++) {
            Node.createJournal(home(validator), genesis, validator);
            addresses.add(freeAddress());
        }
    }

    public Genesis genesis() {
        return genesis;
    }

    public Path home(int validator) {
        return folder.resolve("node" + validator);
    }

    public NodeConfig config(int validator) {
        return new NodeConfig(addresses.get(validator), addresses, 1);
    }

    /** Opens a node without starting it. */
    public Node open(int validator, NodeConfig config, NodeSeam seam) throws IOException {
        Node node = Node.open(home(validator), genesis, identities.get(validator), config, seam);
        running.put(validator, node);
        return node;
    }

    public Node start(int validator) throws IOException {
        Node node = open(validator, config(validator), NodeSeam.NONE);
        node.start();
        return node;
    }

    /** Starts a node that is in no set, under a number beyond the validators'. */
    public Node startFollower(int number, NodeConfig config) throws IOException {
        Node node = Node.open(Files.createDirectories(home(number)), genesis, Identity.random(), config, NodeSeam.NONE);
        running.put(number, node);
        node.start();
        return node;
    }

    public void startAll() throws IOException {
        for (int validator = 0; validator < identities.size(); validator++) {
            start(validator);
        }
    }

    public Node node(int validator) {
        return running.get(validator);
    }

    public void stop(int validator) {
        running.remove(validator).close();
    }

    /** Waits until every running node has committed this slot or a later one. */
    public void awaitCommitted(long slot) throws InterruptedException {
        await(
                "slot " + slot,
                () -> running.values().stream()
                        .allMatch(node -> node.chain().tip().slot() >= slot));
    }

    /** Waits for a condition, and fails if a running node stops meanwhile. */
    public void await(String what, BooleanSupplier condition) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            for (Node node : running.values()) {
                if (node.failure().isDone()) {
                    throw new AssertionError(
                            "node " + node.self() + " stopped", node.failure().join());
                }
            }
            if (System.nanoTime() - deadline > 0) {
                throw new AssertionError("gave up waiting for " + what);
            }
            Thread.sleep(10);
        }
    }

    @Override
    public void close() {
        running.values().forEach(Node::close);
    }

    /** Picks below the range that outgoing connections take their ports from. */
    public InetSocketAddress freeAddress() {
        SplittableRandom random = new SplittableRandom();
        while (true) {
            InetSocketAddress address =
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), random.nextInt(12_000, 32_000));
            try (ServerSocket tcp = new ServerSocket(address.getPort(), 1, address.getAddress());
                    DatagramSocket udp = new DatagramSocket(address)) {
                if (tcp.isBound() && udp.isBound() && !addresses.contains(address)) {
                    return address;
                }
            } catch (IOException taken) {
                // Try another.
            }
        }
    }
}
