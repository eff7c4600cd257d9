package dev.afterglow.tools.internal.sweep;

import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.StopSignal;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;

/** Makes the runs of a sweep that its folder does not hold yet, one at a time, and shows how far it has come. */
final class Runner {
    private static final Duration POLL = Duration.ofMillis(100);

    private final Grid grid;
    private final SweepFolder folder;
    private final StopSignal stop;
    private final ProgressLine line;
    private final Forecast forecast;
    private final List<FinishedRun> outcomes = new ArrayList<>();
    private Optional<String> trouble = Optional.empty();

    Runner(Grid grid, SweepFolder folder, StopSignal stop, ProgressLine line) {
        this.grid = grid;
        this.folder = folder;
        this.stop = stop;
        this.line = line;
        forecast = new Forecast(grid.target::work);
    }

    /** Runs until all is done, a stop is requested, or a run gives no result. */
    Summary run() throws IOException, InterruptedException, ExecutionException {
        List<Run> missing = new ArrayList<>();
        for (Run run : grid.runs) folder.read(run).ifPresentOrElse(outcomes::add, () -> missing.add(run));
        if (!outcomes.isEmpty())
            line.println("Resuming: " + outcomes.size() + " of " + grid.runs.size() + " runs are done.");
        for (int next = 0; next < missing.size() && !stop.isRequested() && trouble.isEmpty(); next++) {
            make(missing.get(next), missing.subList(next + 1, missing.size()));
        }
        return new Summary(grid, outcomes);
    }

    /** Returns why the sweep could not go on, if that was not the user's wish. */
    Optional<String> trouble() {
        return trouble;
    }

    private void make(Run run, List<Run> later) throws IOException, InterruptedException, ExecutionException {
        long start = System.nanoTime();
        double laterSeconds = forecast.seconds(later);
        Optional<RunningCommand.Output> output = Optional.empty();
        try (RunningCommand launch = grid.target.launch(run.arguments())) {
            while (output.isEmpty() && !stop.isRequested()) {
                double left = laterSeconds + Math.max(0, forecast.seconds(List.of(run)) - secondsSince(start));
                line.update(
                        outcomes.size(),
                        grid.runs.size(),
                        "run " + (outcomes.size() + 1) + " of " + grid.runs.size()
                                + (Double.isNaN(left) ? "" : ", about " + Forecast.spell(left) + " left") + ": "
                                + run.label());
                output = launch.await(POLL);
            }
        }
        // A run that was stopped may look like one that failed.
        if (output.isEmpty() || stop.isRequested()) return;
        forecast.timed(run, secondsSince(start));
        keep(run, output.get());
    }

    private void keep(Run run, RunningCommand.Output output) throws IOException, InterruptedException {
        Optional<FinishedRun> outcome = FinishedRun.parse(run, output.result());
        if (outcome.isEmpty()) {
            // Ctrl-C also reaches a child JVM, which may have acted on it first.
            if (!stop.await(POLL))
                trouble = Optional.of("the run with " + run.label() + " gave no result: "
                        + output.lastWords().replaceFirst("^afterglow: ", ""));
        } else if (!outcome.get().inputs().path("files").equals(run.inputs().path("files"))) {
            trouble = Optional.of("an input file has changed since the sweep began");
        } else {
            folder.write(run, output.result());
            outcomes.add(outcome.get());
        }
    }

    private static double secondsSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e9;
    }
}
