package dev.afterglow.tools.internal.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.accounts.KeyScheme;
import dev.afterglow.ledger.internal.app.ApplicationThread;
import dev.afterglow.tools.internal.bench.StateBench.Result;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code afterglow bench state}. */
@Command(
        name = "state",
        description = "Measure what a block of transfers costs in a large state, beside a small one.",
        footer = "  afterglow bench state --accounts 1000000")
final class StateBenchCommand extends Subcommand {
    private static final int MOST_ACCOUNTS = 100_000_000;

    @Option(names = "--accounts", paramLabel = "N", description = "Accounts in the large state. Default: 1000000.")
    int accounts = 1_000_000;

    @Option(names = "--against", paramLabel = "N", description = "Accounts in the small state. Default: 10000.")
    int against = 10_000;

    @Option(names = "--blocks", paramLabel = "N", description = "Blocks for each state, a multiple of 8. Default: 64.")
    int blocks = 64;

    @Option(names = "--transfers", paramLabel = "N", description = "Transfers in a block. Default: 800.")
    int transfers = 800;

    @Option(names = "--seed", paramLabel = "N", description = "Picks senders and recipients. Default: 1.")
    long seed = 1;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    private record Results(Result plain, Result small, Result large) {
        double ratio(ToDoubleFunction<Result> cost) {
            return cost.applyAsDouble(large) / cost.applyAsDouble(small);
        }
    }

    @Override
    protected void run() throws InterruptedException, ExecutionException {
        Ranges.require("--accounts", accounts, 1, MOST_ACCOUNTS);
        Ranges.require("--against", against, 1, MOST_ACCOUNTS);
        Ranges.require("--blocks", blocks, StateBench.CHECKPOINT_SLOTS, 100_000);
        Ranges.require("--transfers", transfers, 1, 10_000);
        if (blocks % StateBench.CHECKPOINT_SLOTS != 0) {
            throw new InputException("--blocks must be a multiple of " + StateBench.CHECKPOINT_SLOTS
                    + ", so that the run ends with a checkpoint");
        }
        FutureTask<Results> task = new FutureTask<>(this::measure);
        new ApplicationThread(task, "afterglow-bench").start();
        Results results = task.get();
        if (json) {
            Json.print(out(), toJson(results));
        } else {
            print(results);
        }
    }

    private Results measure() throws IOException, InterruptedException {
        StateBench bench = new StateBench(blocks, transfers, KeyScheme.FALCON_512, seed);
        try (ProgressLine progress = new ProgressLine(err())) {
            // Twice, since the compiler's work would count too, and it compiles again when the rules change.
            for (boolean checkpoints : List.of(false, true)) {
                bench.run(against, checkpoints, step -> progress.update("warming up: " + step));
            }
            return new Results(
                    bench.run(against, false, step -> progress.update("without checkpoints: " + step)),
                    bench.run(against, true, step -> progress.update(against + " accounts: " + step)),
                    bench.run(accounts, true, step -> progress.update(accounts + " accounts: " + step)));
        }
    }

    private double treeMicrosPerTransfer(Results results) {
        return (results.small.executeMillis() - results.plain.executeMillis()) * 1000 / transfers;
    }

    private ObjectNode toJson(Results results) {
        ObjectNode object = Json.object().put("blocks", blocks).put("transfers", transfers);
        object.set("max_heap_mb", Json.measured(Runtime.getRuntime().maxMemory() / 1e6));
        object.set("small_without_checkpoints", toJson(results.plain));
        object.set("small", toJson(results.small));
        object.set("large", toJson(results.large));
        object.set("block_ratio", Json.measured(results.ratio(Result::blockMillis)));
        object.set("execute_ratio", Json.measured(results.ratio(Result::executeMillis)));
        object.set("tree_us_per_transfer", Json.measured(treeMicrosPerTransfer(results)));
        return object;
    }

    private static ObjectNode toJson(Result result) {
        ObjectNode object = Json.object().put("accounts", result.accounts());
        object.set("block_ms", Json.measured(result.blockMillis()));
        object.set("check_ms", Json.measured(result.checkMillis()));
        object.set("store_ms", Json.measured(result.storeMillis()));
        object.set("execute_ms", Json.measured(result.executeMillis()));
        object.set("heap_mb", Json.measured(result.heapMegabytes()));
        object.set("mean_path_bytes", Json.measured(result.meanPathBytes()));
        object.set("longest_path_bytes", Json.measured(result.longestPathBytes()));
        return object;
    }

    private void print(Results results) {
        out().println(TextTable.count(blocks, "block") + " of " + TextTable.count(transfers, "Falcon-512 transfer")
                + " between random accounts, with a checkpoint every " + StateBench.CHECKPOINT_SLOTS + "\n");
        TextTable table = new TextTable();
        table.heading(
                List.of("Accounts", against + ", no tree", Integer.toString(against), Integer.toString(accounts)));
        addRow(table, "CPU time for a block, ms", results, Result::blockMillis, 1);
        addRow(table, "of that, checking signatures", results, Result::checkMillis, 1);
        addRow(table, "of that, storing the block", results, Result::storeMillis, 1);
        addRow(table, "of that, executing it", results, Result::executeMillis, 1);
        addRow(table, "live heap, MB", results, Result::heapMegabytes, 0);
        addRow(table, "a proof's path, mean bytes", results, Result::meanPathBytes, 0);
        addRow(table, "a proof's path, longest of 1,000", results, Result::longestPathBytes, 0);
        table.print(out());
        out().println("\nA block costs " + TextTable.number(results.ratio(Result::blockMillis), 2)
                + " times as much in the large state, or " + TextTable.number(results.ratio(Result::executeMillis), 2)
                + " times for its execution alone.");
        out().println("In the small state, the tree and the receipts root add "
                + TextTable.number(treeMicrosPerTransfer(results), 1) + " microseconds to a transfer.");
    }

    private static void addRow(
            TextTable table, String label, Results results, ToDoubleFunction<Result> value, int digits) {
        Stream<String> cells = Stream.of(results.plain, results.small, results.large)
                .map(result -> TextTable.number(value.applyAsDouble(result), digits));
        table.row(Stream.concat(Stream.of(label), cells).toArray());
    }
}
