package dev.afterglow.tools.internal.testnet;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.consensus.node.internal.home.NetworkPlan;
import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.snapshot.History;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.testnet.internal.cluster.Assignment;
import dev.afterglow.testnet.internal.cluster.Ledgers;
import dev.afterglow.testnet.internal.cluster.LocalMember;
import dev.afterglow.testnet.internal.cluster.MeasuredRun;
import dev.afterglow.testnet.internal.cluster.Member;
import dev.afterglow.testnet.internal.cluster.PortRange;
import dev.afterglow.testnet.internal.cluster.ProcessMember;
import dev.afterglow.testnet.internal.cluster.Sizing;
import dev.afterglow.testnet.internal.cluster.TestnetFolder;
import dev.afterglow.testnet.internal.cluster.Workload;
import dev.afterglow.testnet.internal.load.TransferLoad;
import dev.afterglow.testnet.internal.measure.EpochLeaders;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import dev.afterglow.tools.internal.cli.ChildJvm;
import dev.afterglow.tools.internal.cli.ProgressLine;
import dev.afterglow.tools.internal.cli.StopSignal;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.node.GenesisStateOptions;
import dev.afterglow.tools.internal.report.Setting;
import dev.afterglow.tools.internal.run.Display;
import dev.afterglow.tools.internal.run.Experiment;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The runs of one {@code testnet} command, one for each scheme. */
final class Session {
    private static final String BYZANTINE = "--byzantine";

    private final Experiment experiment;
    private final RunPlan plan;
    private final ClusterOptions options;
    private final TestnetFolder folder;
    private final StopSignal stop;
    private final PrintWriter err;
    private boolean bannerShown;

    Session(Experiment experiment, ClusterOptions options, TestnetFolder folder, StopSignal stop, PrintWriter err) {
        this.experiment = experiment;
        this.plan = experiment.plan();
        this.options = options;
        this.folder = folder;
        this.stop = stop;
        this.err = err;
        requireRoom(plan);
    }

    static void requireRoom(RunPlan plan) {
        if (plan.topology().size() > Sizing.MOST_NODES) {
            throw new InputException("a testnet has at most " + Sizing.MOST_NODES + " nodes, not "
                    + plan.topology().size() + "; 'afterglow simulate' runs more");
        }
    }

    /** Makes a network for each scheme in turn. Nothing is deleted or written until every option has passed. */
    List<RunResult> runNew(GenesisStateOptions.Choice application, Map<String, String> placement)
            throws IOException, InterruptedException {
        if (options.dir != null && plan.schemes().size() > 1)
            throw new InputException("--dir keeps one network, so it takes one scheme");
        options.requireAccepted(plan, application);
        if (options.tps > 0) TransferLoad.requireFunds(application.settings());
        List<Genesis.Tuning> tunings = plan.schemes().stream()
                .map(scheme -> options.tuning(plan, scheme))
                .toList();
        PortRange ports = options.ports(plan.topology().size());
        if (options.reset) {
            requireOutsideHomes(application.jar());
            FirstStateFile firstState = application.firstState();
            if (firstState != null) requireOutsideHomes(firstState.file());
            folder.reset();
        }
        Map<String, String> remembered = new TreeMap<>(placement);
        if (plan.faults().byzantine().length > 0)
            remembered.put(BYZANTINE, Arrays.toString(plan.faults().byzantine()));
        introduce(tunings.get(0), application.name());
        List<RunResult> results = new ArrayList<>();
        for (Genesis.Tuning tuning : tunings) {
            if (stop.isRequested()) break;
            if (!results.isEmpty()) folder.reset();
            NetworkPlan network = new NetworkPlan(
                    plan.topology().validators(),
                    ports.hosts(),
                    plan.seed(),
                    tuning,
                    options.chain.rules(tuning, plan.topology().size()),
                    application.name(),
                    application.settings(),
                    application.jar(),
                    application.firstState());
            run(folder.create(network, remembered), 0, null).ifPresent(results::add);
        }
        return results;
    }

    List<RunResult> resume(List<Home> homes) throws IOException, InterruptedException {
        Genesis genesis = homes.get(0).genesis();
        if (!genesis.validators().equals(plan.topology().validators()))
            throw Resumption.contradiction(folder, "has other stakes than --geo or --validators gives");
        if (plan.faults().byzantine().length > 0 || folder.options().containsKey(BYZANTINE)) {
            throw InputException.in(
                    folder.path(),
                    "byzantine validators leak their one-time keys and sign outside their journals, so " + BYZANTINE
                            + " is for new networks, which cannot be resumed; --reset starts afresh");
        }
        if (options.tps > 0) TransferLoad.requireFunds(genesis.applicationSettings());
        History.DEFAULT.keeping(options.keepSlots()).requirePossibleIn(genesis);
        if (options.followers > 0 && genesis.version() == 1)
            throw new InputException(ClusterOptions.FOLLOWERS_NEED_VERSION_2);
        long startSlot = new Ledgers(homes).highestSlot();
        PortRange ports =
                options.basePort == null ? null : options.ports(plan.topology().size());
        if (ports == null) homes.forEach(Session::requireLocalPeers);
        experiment.setting().fact("Resumed", "after slot " + startSlot);
        introduce(genesis.tuning(), genesis.application());
        return run(homes, startSlot, ports).stream().toList();
    }

    /** Otherwise this would run the keys of validators that may be running elsewhere. */
    private static void requireLocalPeers(Home home) {
        for (Validator member : home.genesis().roster().members()) {
            InetSocketAddress peer = home.config()
                    .addressOf(member, home.genesis())
                    .orElse(home.config().listen());
            if (!peer.getHostString().matches("localhost|::1|127(\\.\\d+){3}")) {
                throw InputException.in(
                        home.folder(),
                        "this network is laid out over other machines, such as " + peer.getHostString()
                                + "; run each home with 'afterglow node'");
            }
        }
    }

    private void requireOutsideHomes(@Nullable Path file) throws IOException {
        if (file == null || !folder.holdsNetwork()) return;
        Path inside = folder.path().toRealPath().relativize(file.toRealPath());
        if (inside.getNameCount() > 1 && inside.getName(0).toString().matches("node\\d+"))
            throw InputException.in(
                    file,
                    "--reset would delete this " + (file.toString().endsWith(".jar") ? "jar" : "file")
                            + "; copy it elsewhere first");
    }

    private void introduce(Genesis.Tuning tuning, String application) {
        experiment
                .inputs()
                .resolved("--batch-slots", tuning.batchSlots())
                .resolved("--max-slices", tuning.maxSlices())
                .resolved("--app", application);
        Setting setting = experiment.setting();
        setting.fact(
                "Nodes",
                (options.processes ? "a process each" : "all in one JVM") + "; keys in batches of "
                        + tuning.batchSlots() + " slots; blocks of up to "
                        + TextTable.count(tuning.maxSlices(), "slice"));
        if (!application.equals(Applications.DEFAULT)) setting.fact("Application", application);
        if (options.tps > 0) setting.fact("Load", TextTable.count(options.tps, "Falcon-512 transfer") + " a second");
        if (options.minSlotMillis > 0)
            setting.fact("Short slots", "a block with transactions may end after " + options.minSlotMillis + " ms");
        if (options.keepSlots() > 0)
            setting.fact("Pruning", "nodes keep the latest " + TextTable.count(options.keepSlots(), "slot"));
        if (options.tps > Sizing.capacityOf(tuning)) {
            setting.note("blocks hold about " + TextTable.number(Sizing.capacityOf(tuning))
                    + " transfers a second, and the rest will be refused; --max-slices sets a new network's limit");
        }
        setting.print(err);
        err.println();
    }

    private Optional<RunResult> run(List<Home> homes, long startSlot, @Nullable PortRange ports)
            throws IOException, InterruptedException {
        Genesis genesis = homes.get(0).genesis();
        Recorder recorder =
                experiment.recorder(genesis.tuning().scheme().label(), startSlot, EpochLeaders.of(genesis, startSlot));
        Workload workload = options.tps > 0
                ? new TransferLoad(options.tps, TransferLoad.Target.of(genesis), plan.slots(), () -> recorder)
                : Workload.NONE;
        try (ProgressLine line = new ProgressLine(err)) {
            MeasuredRun.StartListener showBanner = (cluster, followers) -> {
                if (!bannerShown) line.println(Banner.of(plan, homes, cluster, followers, options.dir != null));
                bannerShown = true;
            };
            return new MeasuredRun(plan, homes, recorder, workload, new Display(experiment, line, stop))
                    .run(
                            Assignment.allOf(
                                    plan, ports, options.minSlotMillis, options.keepSlots(), options.http.access()),
                            options.followers,
                            launcher(),
                            showBanner);
        }
    }

    private Member.Launcher launcher() {
        if (!options.processes) return LocalMember::open;
        List<String> command = new ArrayList<>(ChildJvm.command());
        command.add(MemberCommand.NAME);
        return ProcessMember.launcher(command);
    }
}
