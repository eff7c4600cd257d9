package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.Node;
import dev.afterglow.consensus.node.internal.NodeConfig;
import dev.afterglow.consensus.node.internal.driver.NodeSeam;
import dev.afterglow.consensus.node.internal.home.ConfigFile;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.Launch;
import dev.afterglow.consensus.node.internal.http.HttpSettings;
import dev.afterglow.consensus.node.internal.text.HostPort;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs one node. */
@Command(
        name = "node",
        description = {
            "Run one validator or follower until Ctrl-C or SIGTERM.",
            "It exits with 1 if it must not or cannot go on, with 2 for a wrong file, a busy port or a home in use, and with 3 if it ran out of memory."
        },
        footer = {
            "  afterglow node --home demo/node0",
            "  afterglow node --home alice --genesis genesis.json",
            "  afterglow node --home watcher --genesis genesis.json --follow 10.0.0.5:7400 --http 127.0.0.1:7401"
        })
public final class NodeCommand extends Subcommand {
    @Option(
            names = "--home",
            paramLabel = "DIR",
            required = true,
            description = "The node's folder, as 'init' or 'validator new' wrote it; with --follow, also a new one.")
    Path home = Path.of("");

    @Option(
            names = "--genesis",
            paramLabel = "FILE",
            description = "The network, for a home that has none yet. The home keeps a copy.")
    @Nullable
    Path genesis;

    @Option(
            names = "--follow",
            paramLabel = "HOST:PORT",
            split = ",",
            description = "Peer ports of nodes to take blocks from, whenever this one does not vote.")
    List<String> follow = new ArrayList<>();

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where to listen for other nodes, in place of the setting.")
    @Nullable
    String listen;

    @Option(
            names = "--http",
            paramLabel = "HOST:PORT",
            description = "Where to serve RPC and the dashboard, in place of the setting.")
    @Nullable
    String http;

    @Option(
            names = "--accept-new-history",
            description = "Let a state that is built again differ from what this node computed before.")
    boolean acceptNewHistory;

    @Option(
            names = "--halt-slot",
            paramLabel = "SLOT",
            description =
                    "Execute no block after this slot, so that all nodes can change the application at one place.")
    long haltSlot = Long.MAX_VALUE;

    @Mixin
    HistoryOptions history = new HistoryOptions();

    @Mixin
    HttpOptions httpAccess = new HttpOptions();

    @Override
    protected Level logLevel() {
        return Level.INFO;
    }

    @Override
    protected void run() throws IOException, InterruptedException {
        if (home.toString().isEmpty()) throw new InputException("--home is empty; name a folder");
        if (haltSlot < 0) throw new InputException("--halt-slot must not be negative, but is " + haltSlot);
        Launch launch = new Launch(genesis, this::override);
        if (acceptNewHistory) forgetHistory(launch);
        try (StopSignal stop = StopSignal.install()) {
            NodeRunner.run(home, launch, NodeSeam.NONE, stop);
        }
    }

    private NodeConfig override(NodeConfig settings) {
        NodeConfig config = listen == null ? settings : settings.withListen(HostPort.toBind("--listen", listen));
        if (follow.size() > ConfigFile.MOST_FOLLOWED)
            throw new InputException("--follow takes at most " + ConfigFile.MOST_FOLLOWED + " nodes");
        if (!follow.isEmpty())
            config = config.withFollow(follow.stream()
                    .map(source -> HostPort.ofOption("--follow", source))
                    .distinct()
                    .toList());
        HttpSettings served = config.http();
        if (http != null) {
            InetSocketAddress address = HostPort.toBind("--http", http);
            served = served == null ? HttpSettings.at(address) : served.movedTo(address);
        }
        return config.withHistory(history.over(config.history()))
                .withHaltSlot(haltSlot)
                .withHttp(httpAccess.accessHere().open(served));
    }

    private void forgetHistory(Launch launch) {
        try (ChainStore chain = ChainStore.open(
                home.resolve(Node.LEDGER_FOLDER),
                Home.read(home, launch).genesis().networkId())) {
            chain.executed().forgetStateHashes();
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
    }
}
