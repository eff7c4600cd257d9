package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.JournalReplacement;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.internal.store.StoreException;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The way back in for a validator whose journal is lost, damaged or rolled back. */
@Command(
        name = "recover",
        description = {
            "Give a stopped validator a new journal, giving up every key that it could have used.",
            "It watches other nodes finalize a new block, and checks the proof against genesis. At least one of them must be honest and in touch with the network, so name several. It cannot help if the network needs this validator's stake to move."
        },
        footer = "  afterglow recover --home demo/node3 --rpc http://127.0.0.1:7401 --rpc http://127.0.0.1:7403")
public final class RecoverCommand extends Subcommand {
    private static final int LONGEST_TIMEOUT_SECONDS = 86_400;

    @Option(names = "--home", paramLabel = "DIR", required = true, description = "The validator's folder.")
    Path folder = Path.of("");

    @Option(
            names = "--rpc",
            paramLabel = "URL",
            required = true,
            split = ",",
            description = "Another node of the network. May be repeated.")
    List<String> addresses = new ArrayList<>();

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for a new block (default: 60).")
    int timeoutSeconds = 60;

    @Option(
            names = "--lag",
            paramLabel = "SECONDS",
            description =
                    "How far those nodes may be behind the network. It watches for at least this long (default: 6).")
    int lagSeconds = 6;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    private record Recovery(
            long floor, long epoch, @Nullable String retired) {}

    @Override
    protected void run() throws IOException, InterruptedException {
        Ranges.require("--lag", lagSeconds, 0, LONGEST_TIMEOUT_SECONDS);
        Ranges.require("--timeout", timeoutSeconds, 1, LONGEST_TIMEOUT_SECONDS);
        List<RpcClient> nodes = addresses.stream().distinct().map(RpcClient::of).toList();
        if (nodes.isEmpty()) throw new InputException("--rpc names no node");
        Home home = Home.read(folder);
        if (!home.keepsIdentity())
            throw InputException.in(folder, "this is a follower's home, which signs nothing and needs no journal");
        try (JournalReplacement replacement = JournalReplacement.begin(home)) {
            ChainWatcher.Reached reached = watch(nodes, home, replacement.highestSlotSeen());
            JournalReplacement.Outcome outcome = replacement.replace(reached.epoch(), reached.slot());
            if (json)
                Json.print(
                        out(),
                        new Recovery(outcome.floor(), reached.epoch(), Objects.toString(outcome.keptAs(), null)));
            else describe(home, reached.slot(), outcome);
        } catch (StoreException e) {
            throw NodeFailures.explain(e);
        }
    }

    /** Takes the highest answer: a node can hold back a finalized block, but cannot make one up. */
    private ChainWatcher.Reached watch(List<RpcClient> nodes, Home home, long slotToPass)
            throws IOException, InterruptedException {
        if (nodes.size() == 1)
            err().println("Trusting one node to be honest and up to date; more --rpc options are safer.");
        long start = System.nanoTime();
        ChainWatcher.Reached highest = new ChainWatcher.Reached(0, 0);
        for (RpcClient node : nodes) {
            ChainWatcher.Reached reached = new ChainWatcher(node, home, Duration.ofSeconds(lagSeconds), start)
                    .awaitNewBlock(slotToPass, Duration.ofSeconds(timeoutSeconds));
            err().println(node.address() + " has just finalized slot " + reached.slot() + ", and its proof holds");
            highest = highest.max(reached);
        }
        return highest;
    }

    private void describe(Home home, long finalized, JournalReplacement.Outcome outcome) {
        double seconds =
                (outcome.floor() - finalized) * (double) home.genesis().tuning().slotMillis() / 1000;
        out().println("The validator has a new journal, and has given up all keys below slot " + outcome.floor() + ".");
        if (outcome.keptAs() != null) out().println("The old one is now " + outcome.keptAs() + "; never put it back.");
        out().println("Start the node. It follows the chain at once, and votes again in about "
                + TextTable.number(Math.ceil(seconds), 0) + " s.");
    }
}
