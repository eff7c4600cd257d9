package dev.afterglow.tools.internal.sweep;

import dev.afterglow.consensus.node.internal.home.Folders;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.run.Destinations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs one command at every combination of its numeric options, for every scheme and seed. */
abstract class Sweep extends Subcommand {
    private final Target target;

    private @Nullable CommandSpec command;

    @Option(
            names = {"--seeds", "--seed"},
            paramLabel = "LIST",
            description = "The seeds that each combination is run with (default: 1..5).")
    String seeds = "1..5";

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Keep every run here, with " + SweepFolder.CSV + " and " + SweepFolder.REPORT
                    + ". The same command then goes on where it was stopped.")
    @Nullable
    Path dir;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write the web page here instead.")
    @Nullable
    Path report;

    @Option(names = "--csv", paramLabel = "FILE", description = "Write the CSV, with a row for each run, here instead.")
    @Nullable
    Path csv;

    Sweep(Target target) {
        this.target = target;
    }

    /** Picocli calls this as it builds the command. */
    @Spec
    void addOptionsOfTarget(CommandSpec sweep) {
        command = sweep;
        MirroredOptions.addTo(sweep, target.newCommand());
    }

    @Override
    protected void run() throws IOException, InterruptedException, ExecutionException {
        Grid grid = new Grid(target, MirroredOptions.given(Objects.requireNonNull(command)), seeds);
        if (dir != null) {
            runIn(dir, grid);
            return;
        }
        Path temporary = Files.createTempDirectory("afterglow-sweep-");
        try {
            runIn(temporary, grid);
        } finally {
            Folders.delete(temporary);
        }
    }

    private void runIn(Path path, Grid grid) throws IOException, InterruptedException, ExecutionException {
        try (SweepFolder folder = SweepFolder.open(path, grid.identity());
                StopSignal stop = StopSignal.install()) {
            Destinations destinations = Destinations.checked(
                    json,
                    orInFolder(report, SweepFolder.REPORT),
                    orInFolder(csv, SweepFolder.CSV),
                    false,
                    grid.files());
            List<String> problems = new ArrayList<>();
            Summary summary;
            try (ProgressLine line = new ProgressLine(err())) {
                Runner runner = new Runner(grid, folder, stop, line);
                summary = runner.run();
                runner.trouble().ifPresent(problems::add);
            }
            if (!summary.rows().isEmpty()) publish(summary, destinations, problems);
            addShortcomings(summary, problems);
            if (!problems.isEmpty()) throw new RunFailedException(String.join("; ", problems));
        }
    }

    private @Nullable Path orInFolder(@Nullable Path chosen, String name) {
        return chosen != null || dir == null ? chosen : dir.resolve(name);
    }

    private void publish(Summary summary, Destinations destinations, List<String> problems) {
        Setting setting = summary.grid.setting(
                Objects.requireNonNull(command).commandLine().getParseResult().originalArgs());
        if (destinations.json()) Json.print(out(), SweepJson.of(summary, setting));
        else SweepTables.print(out(), summary, setting);
        out().flush();
        problems.addAll(destinations.write(
                file -> SweepCsv.write(file, summary), file -> SweepPage.write(file, summary, setting)));
        if (dir != null && problems.isEmpty())
            err().println("Wrote " + destinations.csv() + " and " + destinations.report() + ".");
    }

    private void addShortcomings(Summary summary, List<String> problems) {
        List<FinishedRun> outcomes = summary.outcomes();
        long failed = outcomes.stream()
                .filter(outcome -> outcome.failure().isPresent())
                .count();
        if (failed > 0)
            problems.add(TextTable.count(failed, "run") + " failed, such as "
                    + summary.failures().get(0));
        if (summary.isComplete()) return;
        problems.add("stopped after " + outcomes.size() + " of " + summary.grid.runs.size() + " runs; "
                + (dir == null ? "only a sweep with --out can be resumed" : "the same command goes on from there"));
    }
}
