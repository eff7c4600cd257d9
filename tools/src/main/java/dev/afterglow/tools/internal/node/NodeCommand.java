package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.http.HttpAccess;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.nio.file.Path;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs one validator. */
@Command(
        name = "node",
        description = {
            "Run one validator until Ctrl-C or SIGTERM.",
            "It exits with 1 if it must not or cannot go on, with 2 for a wrong file, a busy port or a home in use, and with 3 if it ran out of memory."
        },
        footer = "  afterglow node --home demo/node0")
public final class NodeCommand extends Subcommand {
    @Option(
            names = "--home",
            paramLabel = "DIR",
            required = true,
            description = "The validator's folder, as 'init' wrote it.")
    Path home = Path.of("");

    @Option(
            names = "--accept-new-history",
            description = "Let a state that is built again differ from what this node computed before.")
    boolean acceptNewHistory;

    @Mixin
    HttpOptions httpAccess = new HttpOptions();

    @Override
    protected Level logLevel() {
        return Level.INFO;
    }

    @Override
    protected void run() throws IOException, InterruptedException {
        HttpAccess access = httpAccess.accessHere();
        if (acceptNewHistory) forgetHistory();
        try (StopSignal stop = StopSignal.install()) {
            NodeRunner.run(home, access, NodeSeam.NONE, stop);
        }
    }

    private void forgetHistory() {
        try (ChainStore chain = ChainStore.open(
                home.resolve(Node.LEDGER_FOLDER), Home.read(home).genesis().networkId())) {
            chain.executed().forgetStateHashes();
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
    }
}
