package dev.afterglow.ledger.internal.app;

import static dev.afterglow.ledger.internal.store.Stores.NETWORK;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.store.ChainStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A chain and an executor, laid out as in a node's home, with the test in the place of consensus. */
public final class TestNode implements AutoCloseable {
    public final ChainStore chain;
    public final BlockExecutor executor;

    public TestNode(Path folder, Application application, Map<String, String> settings) {
        this(folder, application, settings, ChainSpec.standIn(NETWORK));
    }

    TestNode(Path folder, Application application, Map<String, String> settings, ChainSpec spec) {
        chain = ChainStore.open(folder, NETWORK);
        executor = BlockExecutor.open(folder.resolve("state"), chain, application, settings, spec);
    }

    /** Commits a block two slots after the tip, so that every odd slot is a skipped one. */
    public void commit(List<byte[]> transactions) {
        Block block = new Block(chain.tip().slot() + 2, chain.tip(), transactions);
        chain.put(block);
        chain.commit(block.id());
    }

    /** Commits and applies a block, and returns each transaction's reason: empty for a success. */
    public List<String> run(List<byte[]> transactions) {
        commit(transactions);
        return executor.applyNext().outcomes().stream()
                .map(outcome -> outcome.receipt().reason())
                .toList();
    }

    public List<String> run(String... transactions) {
        return run(Stream.of(transactions).map(text -> text.getBytes(UTF_8)).toList());
    }

    public String query(String request) {
        return new String(executor.query(request.getBytes(UTF_8)), UTF_8);
    }

    @Override
    public void close() {
        executor.close();
        chain.close();
    }
}
