package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.Journals;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.store.SigningJournal;
import dev.afterglow.net.internal.Ports;
import dev.afterglow.tools.internal.cli.Execution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes networks with the real {@code init}: on free ports, with short slots and cheap keys. */
public final class Networks {
    /** Generous, as a test may share its cores with many others. */
    static final Duration PATIENCE = Duration.ofMinutes(Long.getLong("afterglow.patience.minutes", 4));

    private Networks() {}

    /** Writes the network to {@code net} in this folder, and returns its homes. */
    public static List<Home> init(Path folder, List<Integer> stakes, int slotMillis, int deltaMillis, Object... options)
            throws IOException {
        Path file = Files.writeString(
                Files.createDirectories(folder).resolve("stakes.csv"),
                stakes.stream()
                        .map(stake -> stake + ",0,0\n")
                        .collect(Collectors.joining("", "stake,latitude,longitude\n", "")));
        Path network = folder.resolve("net");
        List<Object> args = new ArrayList<>(List.of("init", "--dir", network, "--validators", file));
        args.addAll(List.of(
                "--base-port", Ports.freeRange(2 * stakes.size()), "--slot-ms", slotMillis, "--delta-ms", deltaMillis));
        args.addAll(List.of("--winternitz", 64, "--batch-slots", 8, "--max-slices", 1));
        args.addAll(List.of(options));
        Execution init = Execution.of(args.toArray());
        assertThat(init.status()).as(init.err()).isZero();
        return IntStream.range(0, stakes.size())
                .mapToObj(validator -> Home.read(Home.folderOf(network, validator)))
                .toList();
    }

    /** Runs a node in this JVM. */
    public static Node start(Home home) throws IOException {
        Node node = home.open(NodeSeam.NONE);
        node.start();
        return node;
    }

    static SigningJournal journalOf(Home home) {
        return Journals.open(
                home.folder().resolve(Node.JOURNAL_FOLDER),
                home.genesis(),
                home.identity().publicIdentity());
    }

    public static String url(Home home) {
        return "http://127.0.0.1:" + (home.config().listen().getPort() + 1);
    }

    public static void await(Object what, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.call()) {
            if (System.nanoTime() - deadline > 0) throw new AssertionError("gave up waiting for " + what);
            Thread.sleep(20);
        }
    }
}
