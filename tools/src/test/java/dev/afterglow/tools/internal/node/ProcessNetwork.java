package dev.afterglow.tools.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** A network whose nodes are processes, with an {@link Eavesdropper} on all of them. */
final class ProcessNetwork implements AutoCloseable {
    private static final int KILLED_STATUS = 128 + 9;

    /** By then a node has done all that it usually does. */
    private static final int WARM_SLOT = 20;

    private final List<Home> homes;
    private final Path logs;
    private final Eavesdropper eavesdropper = new Eavesdropper();
    private final Map<Integer, NodeProcess> running = new TreeMap<>();
    private ClassArchive classes = ClassArchive.NONE;
    private int starts;
    private int kills;

    ProcessNetwork(Path folder, List<Home> homes) throws IOException {
        this.homes = homes;
        this.logs = Files.createDirectories(folder.resolve("logs"));
    }

    Eavesdropper eavesdropper() {
        return eavesdropper;
    }

    int kills() {
        return kills;
    }

    NodeProcess process(int validator) {
        return running.get(validator);
    }

    void start(Collection<Integer> validators) throws IOException {
        for (int validator : validators) start(validator, homes.get(validator).folder(), 16, List.of());
    }

    NodeProcess start(int validator, Path home, int transactionBytes, List<String> prefix) throws IOException {
        NodeProcess node = new NodeProcess(validator, ++starts, home, logs, transactionBytes, prefix, classes);
        assertThat(running.put(validator, node)).isNull();
        return node;
    }

    /** Runs all nodes once, so that every later start finds its classes parsed and verified. */
    void archiveClasses(Collection<Integer> validators) throws Exception {
        classes = ClassArchive.in(logs);
        start(validators);
        awaitCommitted(WARM_SLOT);
        stop(validators);
    }

    /** Returns a running node's URL. */
    String anyUrl() {
        return Networks.url(homes.get(running.keySet().iterator().next()));
    }

    /** Sends SIGKILL to all of them before it waits for any. */
    void kill(Collection<Integer> validators) throws Exception {
        validators.forEach(validator -> process(validator).process().destroyForcibly());
        for (int validator : validators) awaitExit(validator, KILLED_STATUS);
        kills += validators.size();
    }

    /** Sends SIGTERM, and expects a clean stop. */
    void stop(Collection<Integer> validators) throws Exception {
        validators.forEach(validator -> process(validator).process().destroy());
        for (int validator : validators)
            assertThat(awaitExit(validator, 0)).contains("stopped at slot").doesNotContain("Exception");
    }

    /** Returns the process's log. */
    String awaitExit(int validator, int status) throws Exception {
        NodeProcess node = process(validator);
        assertThat(node.process().waitFor(Networks.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("the end of %s", node)
                .isTrue();
        node.tell(eavesdropper);
        running.remove(validator);
        assertThat(node.process().exitValue()).as("the exit status of %s", node).isEqualTo(status);
        return node.log();
    }

    /** Waits until every running node has committed a block in a slot where nothing was signed before this call. */
    void awaitProgress() throws Exception {
        listen();
        awaitCommitted(eavesdropper.highestSigned() + 1);
    }

    void awaitCommitted(long slot) throws Exception {
        await("slot " + slot, () -> running.values().stream().allMatch(node -> node.committed() >= slot));
    }

    /** Fails at once if a node ends meanwhile. */
    void await(String what, Callable<Boolean> condition) throws Exception {
        Networks.await(List.of(what, running.values()), () -> {
            listen();
            running.values()
                    .forEach(node -> assertThat(node.process().isAlive())
                            .as("the life of %s", node)
                            .isTrue());
            return condition.call();
        });
    }

    /** Once all nodes have stopped: checks that each ledger is one chain, holding every block that any node held final up to this slot. */
    List<BlockHeader> agreedChain(long upTo) {
        assertThat(running).isEmpty();
        List<BlockHeader> chain = chainOf(homes.get(0), upTo);
        homes.forEach(home -> assertThat(chainOf(home, upTo).equals(chain))
                .as("%s holds the chain of the first", home.folder())
                .isTrue());
        for (int i = 1; i < chain.size(); i++)
            assertThat(chain.get(i).parent()).isEqualTo(chain.get(i - 1).id());
        Map<Long, Hash> stored = chain.stream()
                .collect(Collectors.toMap(
                        BlockHeader::slot, header -> header.id().hash()));
        eavesdropper
                .finalized()
                .headMap(upTo, true)
                .forEach((slot, hash) -> assertThat(stored.get(slot))
                        .as("the block once final in slot %d", slot)
                        .isEqualTo(hash));
        return chain;
    }

    @Override
    public void close() {
        for (NodeProcess node : running.values()) {
            node.process().descendants().forEach(ProcessHandle::destroyForcibly);
            node.process().destroyForcibly().onExit().join();
        }
    }

    private void listen() throws IOException {
        for (NodeProcess node : running.values()) node.tell(eavesdropper);
    }

    private static List<BlockHeader> chainOf(Home home, long upTo) {
        try (ChainStore store = ChainStore.open(
                home.folder().resolve(Node.LEDGER_FOLDER), home.genesis().networkId())) {
            assertThat(store.tip().slot()).as("the tip of %s", home.folder()).isGreaterThanOrEqualTo(upTo);
            List<BlockHeader> headers = store.committedHeaders(0, upTo, Integer.MAX_VALUE);
            headers.forEach(
                    header -> assertThat(store.get(header.id()).header()).isEqualTo(header));
            return headers;
        }
    }
}
