package dev.afterglow.tools.internal.measure;

import dev.afterglow.consensus.node.internal.client.RpcClient;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.testnet.internal.cluster.Workload;
import dev.afterglow.testnet.internal.load.TransferLoad;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.testnet.internal.remote.NetworkFacts;
import dev.afterglow.testnet.internal.remote.RemoteNetwork;
import dev.afterglow.testnet.internal.remote.RemoteRun;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.Subcommand;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.run.Destinations;
import dev.afterglow.tools.internal.run.Display;
import dev.afterglow.tools.internal.run.Experiment;
import dev.afterglow.tools.internal.run.OutputOptions;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Reports how fast a network finalizes that is already running. */
@Command(
        name = "measure",
        description = "Measure the finalization latency of a network that is already running.",
        footer = {
            "  afterglow measure --rpc 127.0.0.1:7401,127.0.0.1:7403,127.0.0.1:7405,127.0.0.1:7407 --slots 40",
            "  afterglow measure --rpc 10.0.0.1:7401,10.0.0.2:7401 --slots 150 --tps 500 --report run.html"
        })
public final class MeasureCommand extends Subcommand {
    private static final long MOST_SLOTS = 1_000_000_000;
    private static final int MOST_TPS = 1_000_000;

    @Spec
    @Nullable
    CommandSpec command;

    @Option(
            names = "--rpc",
            paramLabel = "URL",
            split = ",",
            required = true,
            description = "The nodes to observe, with commas between. Name every validator if you can.")
    List<String> rpc = new ArrayList<>();

    @Option(
            names = "--slots",
            paramLabel = "N",
            description = "Slots to count after the warm-up, finalized or skipped (default: until Ctrl-C).")
    @Nullable
    Long slots;

    @Option(
            names = "--tps",
            paramLabel = "N",
            description = "Signed transfers to submit each second, from the accounts dev2 and up.")
    int tps;

    @Mixin
    OutputOptions outputs = new OutputOptions();

    @Override
    protected void run() throws IOException, InterruptedException {
        if (slots != null) Ranges.require("--slots", slots, 1, MOST_SLOTS);
        Ranges.require("--tps", tps, 0, MOST_TPS);
        List<URI> urls = rpc.stream().map(url -> RpcClient.of(url).address()).toList();
        if (urls.isEmpty()) throw new InputException("--rpc names no node");
        Destinations destinations = outputs.destinations(List.of());

        RemoteNetwork network = RemoteNetwork.reach(urls);
        TransferLoad.Target target = tps > 0 ? network.loadTarget() : null;
        RunPlan plan = network.plan(slots == null ? OptionalLong.empty() : OptionalLong.of(slots));
        Setting setting = describe(network, target);
        try (StopSignal stop = StopSignal.install();
                Experiment experiment = Experiment.of(plan, setting, Objects.requireNonNull(command), destinations)) {
            experiment
                    .inputs()
                    .resolved("--rpc", urls)
                    .network(network.facts().id().toString());
            setting.print(err());
            err().println();
            Optional<RunResult> result = measure(network, target, experiment, stop);
            if (result.isEmpty()) err().println("Stopped before a slot was decided.");
            else experiment.publish(out(), List.of(result.get()));
        }
    }

    private Optional<RunResult> measure(
            RemoteNetwork network, TransferLoad.@Nullable Target target, Experiment experiment, StopSignal stop)
            throws IOException, InterruptedException {
        try (ProgressLine line = new ProgressLine(err())) {
            RemoteRun run = new RemoteRun(
                    network,
                    startSlot -> experiment.recorder(network.facts().scheme(), startSlot, network.leaders(startSlot)),
                    new Display(experiment, line, stop));
            return run.run(
                    target == null
                            ? Workload.NONE
                            : new TransferLoad(tps, target, experiment.plan().slots(), run::recorder));
        }
    }

    private Setting describe(RemoteNetwork network, TransferLoad.@Nullable Target target) {
        NetworkFacts facts = network.facts();
        String count = slots == null ? "without end, " : TextTable.number(slots) + " counted, ";
        Setting setting = new Setting(
                        Objects.requireNonNull(command)
                                .commandLine()
                                .getParseResult()
                                .originalArgs(),
                        List.of())
                .fact("Network", facts.id().brief() + ", already running")
                .fact(
                        "Validators",
                        TextTable.number(facts.validators().size()) + ", of which " + rpc.size() + " observed")
                .fact(
                        "Slots",
                        count + facts.slotTime().toMillis() + " ms each, after " + RunPlan.WARM_UP_SLOTS
                                + " to warm up");
        if (target == null) return setting;
        setting.fact("Load", TextTable.count(tps, "Falcon-512 transfer") + " a second");
        if (tps > target.capacity()) {
            setting.note("blocks hold about " + TextTable.number(target.capacity())
                    + " transfers a second, and the rest will be refused");
        }
        return setting;
    }
}
