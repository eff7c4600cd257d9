package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.GenesisFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.net.internal.common.TransportConfig;
import dev.afterglow.net.internal.common.TransportSeam;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Makes long chains cheaply, and the followers that join them. */
final class LongChains {
    /** The first byte of a frame with a chunk of a snapshot. */
    private static final int CHUNK = 85;

    private LongChains() {}

    /** Writes a network of one validator with the cheapest keys, whose blocks end early while transfers wait. */
    static Home validator(Path folder, int slotMillis, int minSlotMillis, Object... options) throws IOException {
        List<Object> args =
                new ArrayList<>(List.of("init", "--dir", folder, "--nodes", 1, "--base-port", Ports.freeRange(2)));
        args.addAll(List.of("--slot-ms", slotMillis, "--winternitz", 64, "--max-slices", 16, "--batch-slots", 64));
        args.addAll(Transfers.funds());
        args.addAll(List.of(options));
        Execution init = Execution.of(args.toArray());
        assertThat(init.status()).as(init.err()).isZero();
        return with(
                Home.read(Home.folderOf(folder, 0)), config -> config.withMinSlot(Duration.ofMillis(minSlotMillis)));
    }

    static Home keeping(long slots, Home home) {
        return with(home, config -> config.withHistory(config.history().keeping(slots)));
    }

    static Home with(Home home, UnaryOperator<NodeConfig> change) {
        return new Home(home.folder(), home.genesis(), home.identity(), change.apply(home.config()));
    }

    /** Writes the home of a follower of these nodes, on free ports, in a folder of its own within this one. */
    static Home follower(Path folder, History history, Home... sources) throws IOException {
        int port = Ports.freeRange(2);
        InetAddress loopback = InetAddress.getLoopbackAddress();
        Home home = Home.read(
                folder.resolve("home"),
                new Launch(
                        sources[0].folder().resolve(GenesisFile.NAME),
                        config -> config.withListen(new InetSocketAddress(loopback, port))
                                .withHttp(HttpSettings.at(new InetSocketAddress(loopback, port + 1)))
                                .withHistory(history)
                                .withFollow(Stream.of(sources)
                                        .map(source -> source.config().listen())
                                        .toList())));
        home.settle();
        return home;
    }

    /** Runs a node that changes a byte in the middle of each chunk that it serves. */
    static Node startLiar(Home home) throws IOException {
        return start(home, chunk -> {
            chunk[chunk.length / 2] ^= 1;
            return true;
        });
    }

    /** Runs a node that offers its snapshots, and never sends a chunk of one. */
    static Node startStaller(Home home) throws IOException {
        return start(home, chunk -> false);
    }

    private static Node start(Home home, Predicate<byte[]> sendsChunk) throws IOException {
        TransportSeam links = new TransportSeam() {
            @Override
            public boolean passesToGuest(int link, byte[] frame) {
                return frame[0] != CHUNK || sendsChunk.test(frame);
            }
        };
        Node node = home.open(new NodeSeam() {
            @Override
            public TransportConfig transport(TransportConfig config) {
                return config.withSeam(links);
            }
        });
        node.start();
        return node;
    }

    /** Waits until a node has executed a slot, and has a proven checkpoint from there on. */
    static void awaitProven(Node node, long slot) throws Exception {
        Networks.await("a proven checkpoint past slot " + slot, () -> {
            assertThat(node.failure()).isNotDone();
            return node.checkpoints().confirmedSlot() >= slot;
        });
    }

    /** Adds up a folder's files, some of which may go meanwhile. */
    static long bytesIn(Path folder) {
        File[] entries = folder.toFile().listFiles();
        return entries == null
                ? folder.toFile().length()
                : Stream.of(entries).mapToLong(entry -> bytesIn(entry.toPath())).sum();
    }
}
