package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.home.Home;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.measure.FaultCue;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** One scheme's run of a cluster, from its start to its result. */
public final class MeasuredRun {
    private static final Duration POLL = Duration.ofMillis(50);

    /** Once the last counted slot is decided somewhere, the other nodes get this long. */
    private static final Duration STRAGGLERS = Duration.ofSeconds(10);

    /** For the last slot's approvals and acknowledgements, which come after its finalization. */
    private static final int SETTLING_DELTAS = 2;

    /** Hears that the nodes have been let go. */
    public interface StartListener {
        void started(Cluster cluster, List<URI> followers);
    }

    private final RunPlan plan;
    private final List<Home> homes;
    private final Workload workload;
    private final Genesis genesis;
    private final Recorder recorder;
    private final Spectator spectator;
    private final Collector collector;
    private final FaultCue cue;
    private long faultsDone;
    private final Map<Integer, Member.Stop> stopped = new TreeMap<>();
    private final List<String> failures = new ArrayList<>();
    private Optional<Strain.Reading> reading = Optional.empty();
    private double cpuMillisPerSlot = Double.NaN;
    private Optional<String> stall = Optional.empty();

    public MeasuredRun(RunPlan plan, List<Home> homes, Recorder recorder, Workload workload, Spectator spectator) {
        this.plan = plan;
        this.homes = List.copyOf(homes);
        this.genesis = homes.get(0).genesis();
        this.recorder = recorder;
        this.workload = workload;
        this.spectator = spectator;
        collector = new Collector(recorder, plan.faults());
        cue = new FaultCue(plan.script(), recorder);
    }

    /** Runs until the counted slots are decided, the run fails, or the spectator asks. Empty if that was before the start. */
    public Optional<RunResult> run(
            List<Assignment> assignments, int followerCount, Member.Launcher launcher, StartListener listener)
            throws IOException, InterruptedException {
        String kernel;
        try (Cluster cluster = new Cluster(homes, assignments, launcher, collector::offer);
                Followers followers = new Followers(homes, assignments, followerCount, launcher);
                workload) {
            cluster.start();
            followers.start();
            List<URI> urls = Arrays.stream(plan.faults().correct())
                    .mapToObj(cluster::urlOf)
                    .flatMap(Optional::stream)
                    .toList();
            if (!cluster.awaitReady(spectator) || !workload.prepare(urls, spectator)) return Optional.empty();
            cluster.release();
            workload.start();
            listener.started(cluster, followers.urls());
            try (Saboteur saboteur = new Saboteur(cluster)) {
                watch(cluster, saboteur);
                collector.drain();
                recorder.endAt(System.nanoTime());
            }
            followers.stopped().forEach((follower, stop) -> {
                if (stop.failed()) failures.add("follower " + follower + " stopped: " + stop.reason());
            });
            kernel = cluster.members().values().stream()
                    .map(Member::hashKernel)
                    .distinct()
                    .sorted()
                    .collect(Collectors.joining(", "));
        }
        collector.finish(genesis);
        RunResult.Builder result = recorder.finish();
        if (genesis.tuning().scheme().isHashBased()) result.hashKernel(kernel);
        result.nodeCpu(cpuMillisPerSlot);
        failures.forEach(result::failure);
        cue.report(result);
        workload.report(result);
        Audit.addTo(result, homes, plan.faults());
        addRemarks(result);
        compareWithLowerBound(result);
        return Optional.of(result.build());
    }

    private void watch(Cluster cluster, Saboteur saboteur) throws InterruptedException {
        if (!watchThrough(cluster, saboteur, recorder.firstCountedSlot() - 1)
                || !watchThrough(cluster, saboteur, recorder.lastCountedSlot())) return;
        workload.finish(spectator);
        Patience stragglers = new Patience();
        if (watchUntil(
                cluster,
                saboteur,
                () -> recorder.isComplete()
                        || !stopped.isEmpty()
                        || stragglers.stuckAt(0).compareTo(STRAGGLERS) > 0)) {
            spectator.awaitStop(
                    Duration.ofMillis((long) SETTLING_DELTAS * genesis.tuning().deltaMillis()));
        }
    }

    /** Reads the machine's strain afresh, so that the warm-up's counts only for a run that ends in it. */
    private boolean watchThrough(Cluster cluster, Saboteur saboteur, long slot) throws InterruptedException {
        try (Strain strain = Strain.start(cluster::cpuElsewhere)) {
            NodeCpu here = new NodeCpu();
            Duration elsewhere = cluster.cpuElsewhere();
            long first = highestSlot();
            boolean reached = watchUntil(cluster, saboteur, () -> highestSlot() >= slot);
            double millis =
                    here.used().plus(cluster.cpuElsewhere().minus(elsewhere)).toNanos() / 1e6;
            cpuMillisPerSlot =
                    highestSlot() > first ? millis / cluster.members().size() / (highestSlot() - first) : Double.NaN;
            reading = Optional.of(strain.read());
            return reached;
        }
    }

    /** Returns false if the run ended first. */
    private boolean watchUntil(Cluster cluster, Saboteur saboteur, BooleanSupplier done) throws InterruptedException {
        StallLimit limit = new StallLimit(genesis.parameters(), recorder.leaders(), plan.faults());
        Patience patience = new Patience();
        while (!done.getAsBoolean()) {
            long pause = Math.min(POLL.toNanos(), cue.nanosUntilNext(System.nanoTime()));
            if (spectator.awaitStop(Duration.ofNanos(Math.max(0, pause)))) return false;
            collector.drain();
            beginDueFaults(saboteur);
            spectator.progress(recorder);
            cluster.members().forEach((node, member) -> member.stop().ifPresent(stop -> onStopped(node, stop)));
            if (!failures.isEmpty() || !recorder.agrees()) return false;
            Duration stuck = patience.stuckAt(highestSlot() + faultsDone);
            if (stuck.compareTo(limit.after(highestSlot())) > 0 && !cue.isPending()) {
                stall = Optional.of("no slot was decided for " + stuck.toSeconds() + " s after slot " + highestSlot()
                        + ", with voting in the window from slot " + Math.max(1, collector.latestWindow()));
                return false;
            }
        }
        return true;
    }

    private void beginDueFaults(Saboteur saboteur) {
        for (Fault fault = cue.takeDue(System.nanoTime()); fault != null; fault = cue.takeDue(System.nanoTime())) {
            saboteur.begin(fault);
            faultsDone++;
            spectator.notice("Fault after slot " + highestSlot() + ": " + fault);
        }
        saboteur.takeFailure().ifPresent(failures::add);
    }

    private long highestSlot() {
        long startSlot = recorder.firstCountedSlot() - RunPlan.WARM_UP_SLOTS - 1;
        return Math.max(startSlot, recorder.progress().highestSlot());
    }

    /** Killing a node's process is an experiment, and a byzantine node may do as it likes; neither ends the run. */
    private void onStopped(int node, Member.Stop stop) {
        if (stopped.putIfAbsent(node, stop) != null) return;
        recorder.down(node);
        if (stop.failed() && plan.faults().isCorrect(node)) failures.add("node " + node + " stopped: " + stop.reason());
        else spectator.notice("Node " + node + " stopped: " + stop.reason());
    }

    /** With added delay the distances are the lower bound, and {@code simulate} gives it. The steps are those of DQS. */
    private void compareWithLowerBound(RunResult.Builder result) throws IOException, InterruptedException {
        double latency = result.build().latencies().byBlock().p50();
        if (homes.size() > 1
                && genesis.tuning().scheme().baseline() == null
                && plan.topology().places().isEmpty()
                && failures.isEmpty()
                && !Double.isNaN(latency)) {
            result.note(LatencyBound.measure(genesis, homes.get(0).folder()).describe(latency));
        }
    }

    private void addRemarks(RunResult.Builder result) {
        if (collector.sawAnotherSet())
            result.warning(
                    "the validators were not those of genesis throughout, so stakes and leaders are not told rightly");
        stall.ifPresent(result::failure);
        stopped.forEach((node, stop) -> {
            if (!stop.failed() || !plan.faults().isCorrect(node))
                result.warning("node " + node + " stopped during the run");
        });
        if (collector.lost() > 0)
            result.warning(collector.lost() + " measurements were lost, as they came faster than they were read");
        double latency = result.build().latencies().byBlock().p50();
        if (reading.isEmpty() || (Double.isNaN(latency) && stall.isEmpty())) return;
        result.note(reading.get().describe());
        reading.get()
                .warning(
                        latency,
                        (double) collector.total(Sighting.Kind.OVERDUE)
                                / (double) collector.total(Sighting.Kind.DELAYED))
                .ifPresent(result::warning);
    }
}
