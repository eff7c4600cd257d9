package dev.afterglow.tools.internal.check;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.consensus.node.internal.baseline.Baseline;
import dev.afterglow.consensus.node.internal.baseline.Bls;
import dev.afterglow.consensus.node.internal.genesis.VoteScheme;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.check.Coverage;
import dev.afterglow.testnet.internal.check.Options;
import dev.afterglow.testnet.internal.check.Search;
import dev.afterglow.testnet.internal.check.Violation;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Searches seeded fault schedules for violations of safety and liveness. */
@Command(
        name = "check",
        description = "Search seeded fault schedules for safety and liveness violations.",
        footer = {
            "  afterglow check --seeds 1..10000",
            "  afterglow check --seeds 42 --trace",
            "  afterglow check --scheme bls",
            "  afterglow check --seeds 1..200 --byzantine 45"
        })
public final class CheckCommand extends Subcommand {
    private static final int MOST_THREADS = 1024;

    @Option(
            names = "--seeds",
            paramLabel = "A..B",
            converter = SeedRange.Converter.class,
            description = "One seed, or a range with both ends included (default: 1..1000).")
    SeedRange seeds = new SeedRange(1, 1000);

    @Option(names = "--trace", description = "Tell what happens in one seed, step by step.")
    boolean trace;

    @Option(
            names = "--byzantine",
            paramLabel = "PCT",
            description = "Byzantine share of stake (default: mostly just under 20). From 20 on, expect violations.")
    @Nullable
    Integer byzantine;

    @Option(
            names = "--scheme",
            paramLabel = "NAME",
            description =
                    "wots (default) for DQS, or the baseline bls or naive-falcon, whose certificates travel whole.")
    String scheme = VoteScheme.WOTS.label();

    @Option(names = "--real-crypto", description = "Use real signatures, coding and wire bytes. Far slower.")
    boolean realCryptography;

    @Option(names = "--fail-fast", description = "Stop at the first violation.")
    boolean failFast;

    @Option(names = "--threads", paramLabel = "N", description = "Seeds run at once (default: one for each core).")
    int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    protected void run() throws InterruptedException {
        validate();
        Search search = new Search(new Options(
                byzantine == null ? OptionalInt.empty() : OptionalInt.of(byzantine), realCryptography, baseline()));
        long start = System.nanoTime();
        if (trace) {
            search.runOne(seeds.first(), (json ? err() : out())::println);
        } else {
            searchWithProgress(search);
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        if (json) {
            Json.print(out(), toJson(search, seconds));
        } else {
            print(search, seconds);
        }
        if (search.failedSeeds() > 0) {
            throw new RunFailedException("violations in " + TextTable.count(search.failedSeeds(), "seed"));
        }
        if (search.seeds() < seeds.count()) {
            throw new RunFailedException("stopped after " + TextTable.count(search.seeds(), "seed") + " of "
                    + TextTable.number(seeds.count()));
        }
    }

    /** The seed picks between the two forms of DQS, so only the baselines are told apart. */
    private @Nullable Baseline baseline() {
        Baseline baseline = VoteScheme.named(scheme.toLowerCase(Locale.ROOT))
                .filter(known -> known == VoteScheme.WOTS || known.baseline() != null)
                .orElseThrow(() -> new InputException(
                        "--scheme '" + scheme + "' is not one that this command runs: wots, bls, naive-falcon"))
                .baseline();
        if (baseline == Baseline.BLS && realCryptography) {
            Bls.requireLibrary();
        }
        return baseline;
    }

    private void validate() {
        if (byzantine != null && (byzantine < 0 || byzantine > 99)) {
            throw new InputException("--byzantine must be from 0 to 99, not " + byzantine);
        }
        if (threads < 1 || threads > MOST_THREADS) {
            throw new InputException("--threads must be from 1 to " + MOST_THREADS + ", not " + threads);
        }
        if (trace && seeds.count() > 1) {
            throw new InputException("--trace needs a single seed, as in --seeds " + seeds.first());
        }
    }

    private void searchWithProgress(Search search) throws InterruptedException {
        try (ProgressLine progress = new ProgressLine(err());
                StopSignal stop = StopSignal.install()) {
            search.run(seeds.first(), seeds.count(), threads, () -> {
                progress.update(
                        search.seeds(),
                        seeds.count(),
                        TextTable.number(search.seeds()) + " of " + TextTable.count(seeds.count(), "seed") + ", "
                                + TextTable.number(search.failedSeeds()) + " with violations");
                return !stop.isRequested() && !(failFast && search.failedSeeds() > 0);
            });
        }
    }

    private void print(Search search, double seconds) {
        if (!trace) {
            printCoverage(search);
        }
        for (Search.Failure failure : search.failures()) {
            Violation first = failure.first();
            out().println();
            out().println("VIOLATED in " + TextTable.count(failure.seeds(), "seed") + ": "
                    + first.property().claim());
            out().println("  seed " + first.seed() + " at " + TextTable.number(first.time() / 1e6, 3) + " ms: "
                    + first.detail());
            out().println("  replay: " + replay(first));
        }
        out().println();
        out().println(TextTable.count(search.seeds(), "seed") + " in " + TextTable.number(seconds, 1) + " s ("
                + TextTable.number(search.seeds() / seconds, 1) + " a second), "
                + TextTable.number(search.failedSeeds()) + " with violations, trace hash " + search.traceHash());
    }

    private void printCoverage(Search search) {
        TextTable table = new TextTable();
        String group = "";
        for (Coverage.Row row : search.coverage()) {
            if (!row.group().equals(group)) {
                group = row.group();
                table.heading(List.of(group, "times", "seeds"));
            }
            table.row("  " + row.name(), TextTable.number(row.times()), TextTable.number(row.seeds()));
        }
        table.print(out());
    }

    private ObjectNode toJson(Search search, double seconds) {
        ObjectNode result = Json.object().put("seeds", search.seeds()).put("violations", search.failedSeeds());
        result.set("seeds_per_second", Json.measured(search.seeds() / seconds));
        result.put("trace_hash", search.traceHash());
        ArrayNode failures = result.putArray("failures");
        for (Search.Failure failure : search.failures()) {
            Violation first = failure.first();
            failures.addObject()
                    .put("property", first.property().name().toLowerCase(Locale.ROOT))
                    .put("seeds", failure.seeds())
                    .put("first_seed", first.seed())
                    .put("detail", first.detail())
                    .put("replay", replay(first));
        }
        ObjectNode exercised = result.putObject("exercised");
        for (Coverage.Row row : search.coverage()) {
            exercised
                    .withObjectProperty(row.group().replace(' ', '_'))
                    .put(row.name().replace(' ', '_'), row.times());
        }
        return result;
    }

    private String replay(Violation violation) {
        return "./afterglow check --seeds " + violation.seed() + (byzantine == null ? "" : " --byzantine " + byzantine)
                + (baseline() == null ? "" : " --scheme " + scheme) + (realCryptography ? " --real-crypto" : "")
                + " --trace";
    }
}
