package dev.afterglow.tools.internal.run;

import dev.afterglow.testnet.internal.measure.Leaders;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.RunFailedException;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.CsvReport;
import dev.afterglow.tools.internal.report.HtmlReport;
import dev.afterglow.tools.internal.report.JsonReport;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.report.TextReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** A checked plan, with a recorder for each of its schemes and the places where their results go. */
public final class Experiment implements AutoCloseable {
    private final RunPlan plan;
    private final Setting setting;
    private final Inputs inputs;
    private final Destinations destinations;
    private final CsvReport rows;

    Experiment(RunPlan plan, Setting setting, Inputs inputs, Destinations destinations) {
        this.inputs = inputs;
        this.plan = plan;
        this.setting = setting;
        this.destinations = destinations;
        this.rows = new CsvReport(plan, destinations.csvSkipped());
    }

    /** For a command that has made its plan without {@link RunOptions}. */
    public static Experiment of(RunPlan plan, Setting setting, CommandSpec command, Destinations destinations) {
        return new Experiment(plan, setting, new Inputs(command), destinations);
    }

    public RunPlan plan() {
        return plan;
    }

    /** What the run was given. A command adds the facts of its own options. */
    public Setting setting() {
        return setting;
    }

    /** The same for programs. A command adds the values that it worked out for its own options. */
    public Inputs inputs() {
        return inputs;
    }

    /** The recorder for one scheme's run, whose warm-up begins after {@code startSlot}: 0, unless it is resumed. */
    public Recorder recorder(String scheme, long startSlot, Leaders leaders) {
        return new Recorder(
                plan,
                scheme,
                startSlot,
                leaders,
                destinations.csv() == null ? block -> {} : rows.partFor(scheme, leaders));
    }

    /** Puts a run's state on the progress line. */
    public void showProgress(ProgressLine line, Recorder recorder) {
        Recorder.Progress progress = recorder.progress();
        long done = progress.finalized() + progress.skipped();
        String text = recorder.scheme() + ": "
                + (done == 0 ? "warming up, slot " + progress.highestSlot() : describe(progress));
        if (plan.slots().isPresent()) line.update(done, plan.slots().getAsLong(), text);
        else line.update(text);
    }

    /** Prints the results and writes the files. Then, if a run failed or a file could not be written, throws. */
    public void publish(PrintWriter out, List<RunResult> results) {
        if (destinations.json()) Json.print(out, JsonReport.of(plan, setting, inputs.json(), results));
        else TextReport.print(out, setting, results);
        out.flush();

        List<String> failures = new ArrayList<>();
        for (RunResult result : results) {
            String prefix = results.size() > 1 ? result.scheme() + ": " : "";
            result.failure().ifPresent(reason -> failures.add(prefix + reason));
        }
        failures.addAll(destinations.write(rows::write, file -> HtmlReport.write(file, setting, results)));
        if (!failures.isEmpty()) throw new RunFailedException(String.join("; ", failures));
    }

    @Override
    public void close() throws IOException {
        rows.close();
    }

    private static String describe(Recorder.Progress progress) {
        String latency = Double.isNaN(progress.latestMillis())
                ? ""
                : ", latest in " + TextTable.number(progress.latestMillis(), 1) + " ms";
        return "slot " + progress.highestSlot() + ", " + progress.finalized() + " finalized, " + progress.skipped()
                + " skipped" + latency;
    }
}
