package dev.afterglow.tools.internal.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.home.TemporaryFolder;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.Fraction;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code afterglow bench node}. */
@Command(
        name = "node",
        description = "Measure one real node's CPU time and memory among scripted validators.",
        footer = "  afterglow bench node --nodes 752 --scheme bls,wots")
final class NodeBenchCommand extends Subcommand {
    /** Those whose messages fit a datagram, since the scripted validators have no streams. */
    private static final List<VoteScheme> SCHEMES =
            List.of(VoteScheme.WOTS, VoteScheme.WOTS_FULL, VoteScheme.FALCON_512, VoteScheme.BLS);

    @Option(
            names = "--scheme",
            split = ",",
            paramLabel = "NAME",
            description = "Run one after another: wots (default), wots-full, falcon-512, or the baseline bls.")
    List<String> schemes = new ArrayList<>();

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
        List<VoteScheme> chosen = chooseSchemes();
        ValidatorSet set = validatorSet();
        if (set.stakeOf(set.atRank(0)) >= set.leastStake(Fraction.percent(60))) {
            throw new InputException(
                    "the largest of these validators holds a quorum of stake by itself, and so would not wait for the script; take more --nodes");
        }
        // The JIT warms by the message, and a larger set sends more in a slot.
        int warmUpSlots = Objects.requireNonNullElse(warmUp, Math.max(4, Math.min(60, 60_000 / set.size())));
        Ranges.require("--slots", slots, 1, 1000);
        Ranges.require("--warm-up", warmUpSlots, 0, 1000);
        Ranges.require("--slot-ms", slotMillis, 1, 10_000);
        List<SoloBench.Result> results = new ArrayList<>();
        for (VoteScheme scheme : chosen) {
            try (ProgressLine progress = new ProgressLine(err());
                    TemporaryFolder home = new TemporaryFolder()) {
                results.add(new SoloBench(scheme, set, warmUpSlots, slots, slotMillis, seed)
                        .run(home.path(), step -> progress.update(scheme + ": " + step)));
            }
        }
        if (json) {
            // The first scheme's figures are also at the top, where they were before there was a choice.
            ObjectNode object = toJson(results.get(0));
            object.putArray("runs")
                    .addAll(results.stream().map(NodeBenchCommand::toJson).toList());
            Json.print(out(), object);
        } else {
            print(results);
        }
    }

    private List<VoteScheme> chooseSchemes() {
        List<VoteScheme> chosen = schemes.stream()
                .map(name -> VoteScheme.named(name.strip().toLowerCase(Locale.ROOT))
                        .filter(SCHEMES::contains)
                        .orElseThrow(() -> new InputException("--scheme '" + name
                                + "' is not one that this command runs: "
                                + SCHEMES.stream().map(VoteScheme::label).collect(Collectors.joining(", "))
                                + "; testnet also runs those whose messages take the stream")))
                .distinct()
                .toList();
        chosen.forEach(VoteScheme::requireAvailable);
        return chosen.isEmpty() ? List.of(VoteScheme.WOTS) : chosen;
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
        ObjectNode object = Json.object().put("scheme", result.scheme().label()).put("nodes", result.nodes());
        result.scheme().caveat().ifPresent(caveat -> object.put("note", caveat));
        object.set("final_ms", Json.measured(result.finalMillis()));
        object.set("vote_bytes_per_peer_per_slot", Json.measured(result.voteBytes()));
        object.set("cpu_ms_per_slot", Json.measured(result.totalCpuMillis()));
        object.set("heap_mb", Json.measured(result.heapMegabytes()));
        object.set("allocated_mb_per_slot", Json.measured(result.allocatedMegabytes()));
        object.set("slot_ms", Json.measured(result.slotMillis()));
        ObjectNode parts = object.put("kernel", Hashing.kernelName()).putObject("cpu_ms_by_part");
        result.cpuMillis().forEach((part, millis) -> parts.set(part, Json.measured(millis)));
        return object;
    }

    private void print(List<SoloBench.Result> results) {
        out().println("The largest of " + TextTable.count(results.get(0).nodes(), "validator") + ", "
                + TextTable.count(slots, "slot") + ", hash kernel " + Hashing.kernelName() + "\n");
        TextTable table = new TextTable();
        table.heading(cells(
                "CPU time per slot, ms", results, result -> result.scheme().label()));
        results.stream()
                .flatMap(result -> result.cpuMillis().keySet().stream())
                .distinct()
                .sorted()
                .forEach(part -> addRow(
                        table, part, results, result -> result.cpuMillis().getOrDefault(part, Double.NaN)));
        addRow(table, "total", results, SoloBench.Result::totalCpuMillis);
        table.heading(cells("The node", results, result -> result.scheme().label()));
        addRow(table, "block to final under the script, ms", results, SoloBench.Result::finalMillis);
        addRow(table, "voting bytes per peer and slot", results, SoloBench.Result::voteBytes);
        addRow(table, "live heap, MB", results, SoloBench.Result::heapMegabytes);
        addRow(table, "allocated per slot, MB", results, SoloBench.Result::allocatedMegabytes);
        addRow(table, "slot time kept, ms", results, SoloBench.Result::slotMillis);
        table.print(out());
        results.forEach(result -> result.scheme().caveat().ifPresent(caveat -> out().println("\nNote: " + caveat)));
    }

    private static void addRow(
            TextTable table, String label, List<SoloBench.Result> results, ToDoubleFunction<SoloBench.Result> value) {
        table.row(cells(label, results, result -> TextTable.number(value.applyAsDouble(result), 1))
                .toArray());
    }

    private static List<String> cells(
            String label, List<SoloBench.Result> results, Function<SoloBench.Result, String> cell) {
        return Stream.concat(Stream.of(label), results.stream().map(cell)).toList();
    }
}
