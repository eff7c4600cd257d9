package dev.afterglow.tools.internal.simulate;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.testnet.internal.cost.Schemes;
import dev.afterglow.testnet.internal.latency.Conditions;
import dev.afterglow.testnet.internal.latency.LatencySimulation;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.run.Experiment;
import dev.afterglow.tools.internal.run.RunOptions;
import dev.afterglow.tools.internal.run.Sweepable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs the consensus core of every validator in virtual time, once for each scheme. */
@Command(
        name = "simulate",
        description = "Measure finalization latency in virtual time, with the real consensus core for every validator.",
        footer = {
            "  afterglow simulate --scheme bls,wots-full,wots",
            "  afterglow simulate --scheme bls,wots --cpu --slots 100 --report latency.html",
            "  afterglow simulate --validators set.csv --rtt rtt.csv --cities cities.csv"
        })
public final class SimulateCommand extends Subcommand implements Sweepable {
    private static final RunOptions.Defaults DEFAULTS =
            new RunOptions.Defaults(Schemes.NAMES, true, OptionalLong.of(40));

    @Mixin
    RunOptions options = new RunOptions();

    @Mixin
    ConditionOptions conditionOptions = new ConditionOptions();

    @Override
    protected void run() throws IOException {
        try (Experiment experiment = check()) {
            experiment.publish(out(), runAll(experiment, conditionOptions.conditions()));
        }
    }

    @Override
    public Experiment check() {
        Conditions conditions = conditionOptions.conditions();
        Experiment experiment = options.prepare(DEFAULTS);
        ConditionOptions.describe(conditions, experiment.setting());
        ConditionOptions.record(conditions, experiment.inputs());
        experiment.setting().simulated();
        return experiment;
    }

    /** Ctrl-C ends the scheme that is running, and leaves out those after it. */
    private List<RunResult> runAll(Experiment experiment, Conditions conditions) {
        RunPlan plan = experiment.plan();
        Schedule schedule = LatencySimulation.schedule(plan);
        List<RunResult> results = new ArrayList<>();
        try (StopSignal stop = StopSignal.install();
                ProgressLine line = new ProgressLine(err())) {
            for (String scheme : plan.schemes()) {
                Recorder recorder = experiment.recorder(scheme, 0, schedule::leader);
                results.add(new LatencySimulation(plan, conditions, recorder).run(() -> {
                    experiment.showProgress(line, recorder);
                    return !stop.isRequested();
                }));
                if (stop.isRequested()) {
                    break;
                }
            }
        }
        return results;
    }
}
