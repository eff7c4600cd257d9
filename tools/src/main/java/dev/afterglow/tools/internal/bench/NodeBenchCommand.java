package dev.afterglow.tools.internal.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.home.TemporaryFolder;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.ValidatorSet;
import dev.afterglow.dqs.keys.Hashing;
import dev.afterglow.testnet.internal.input.Limits;
import dev.afterglow.testnet.internal.input.ValidatorFile;
import dev.afterglow.testnet.internal.solo.SoloBench;
import dev.afterglow.testnet.internal.topology.GeoSet;
import dev.afterglow.testnet.internal.topology.Resampling;
import dev.afterglow.testnet.internal.topology.Site;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code afterglow bench node}. */
@Command(
        name = "node",
        description = "Measure one real node's CPU time and memory among scripted validators.",
        footer = "  afterglow bench node --nodes 752")
final class NodeBenchCommand extends Subcommand {
    @Option(
            names = "--nodes",
            paramLabel = "N",
            description = "Validators, the real one included. Default: the whole set.")
    @Nullable
    Integer nodes;

    @Option(names = "--validators", paramLabel = "FILE", description = "Take the stakes from this validator file.")
    @Nullable
    Path validators;

    @Option(names = "--geo", description = "Take the stakes from the built-in set, as is the default.")
    boolean geo;

    @Option(names = "--slots", paramLabel = "N", description = "Counted slots. Default: 40.")
    int slots = 40;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Slots before those. Default: 60, or fewer above 1,000 validators.")
    @Nullable
    Integer warmUp;

    @Option(names = "--slot-ms", paramLabel = "MS", description = "The pace, if the node keeps up. Default: 400.")
    int slotMillis = 400;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Picks leaders, relays and the order of arrival. Default: 1.")
    long seed = 1;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() throws IOException {
        ValidatorSet set = validatorSet();
        // The JIT warms by the message, and a larger set sends more in a slot.
        int warmUpSlots = Objects.requireNonNullElse(warmUp, Math.max(4, Math.min(60, 60_000 / set.size())));
        Ranges.require("--slots", slots, 1, 1000);
        Ranges.require("--warm-up", warmUpSlots, 0, 1000);
        Ranges.require("--slot-ms", slotMillis, 1, 10_000);
        SoloBench.Result result;
        try (ProgressLine progress = new ProgressLine(err());
                TemporaryFolder home = new TemporaryFolder()) {
            result = new SoloBench(set, warmUpSlots, slots, slotMillis, seed).run(home.path(), progress::update);
        }
        if (json) {
            Json.print(out(), toJson(result));
        } else {
            print(result);
        }
    }

    private ValidatorSet validatorSet() {
        if (geo && validators != null) {
            throw new InputException("--geo and --validators each give a set; choose one");
        }
        if (nodes != null) {
            Ranges.require("--nodes", nodes, 2, Limits.VALIDATORS);
        }
        List<Site> sites = validators == null
                ? GeoSet.of(Objects.requireNonNullElse(nodes, GeoSet.DEFAULT_SIZE))
                : Site.allOf(ValidatorFile.read(validators));
        return ValidatorSet.of(Resampling.resize(sites, Objects.requireNonNullElse(nodes, sites.size()), seed).stream()
                .mapToLong(Site::stake)
                .toArray());
    }

    private static ObjectNode toJson(SoloBench.Result result) {
        ObjectNode object = Json.object().put("nodes", result.nodes());
        object.set("cpu_ms_per_slot", Json.measured(result.totalCpuMillis()));
        object.set("heap_mb", Json.measured(result.heapMegabytes()));
        object.set("allocated_mb_per_slot", Json.measured(result.allocatedMegabytes()));
        object.set("slot_ms", Json.measured(result.slotMillis()));
        ObjectNode parts = object.put("kernel", Hashing.kernelName()).putObject("cpu_ms_by_part");
        result.cpuMillis().forEach((part, millis) -> parts.set(part, Json.measured(millis)));
        return object;
    }

    private void print(SoloBench.Result result) {
        out().println("The largest of " + TextTable.count(result.nodes(), "validator") + ", "
                + TextTable.count(slots, "slot") + " of " + TextTable.number(result.slotMillis(), 0)
                + " ms, hash kernel " + Hashing.kernelName() + "\n");
        TextTable table = new TextTable("CPU time per slot", "ms").alignLeft(0);
        result.cpuMillis().forEach((part, millis) -> table.row(part, TextTable.number(millis, 1)));
        table.row("total", TextTable.number(result.totalCpuMillis(), 1)).print(out());
        out().println("\nHeap " + TextTable.number(result.heapMegabytes(), 1) + " MB live; "
                + TextTable.number(result.allocatedMegabytes(), 1) + " MB allocated per slot");
    }
}
