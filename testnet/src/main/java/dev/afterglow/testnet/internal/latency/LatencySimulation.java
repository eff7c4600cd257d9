package dev.afterglow.testnet.internal.latency;

import dev.afterglow.consensus.core.SafetyViolation;
import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.testnet.internal.cost.SchemeModel;
import dev.afterglow.testnet.internal.cost.Schemes;
import dev.afterglow.testnet.internal.fault.Fault;
import dev.afterglow.testnet.internal.measure.FaultCue;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunPlan;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** One scheme's run. The same plan and conditions always give the same result. */
public final class LatencySimulation {
    /** A network that decides nothing for this long, plus {@link #PATIENCE_SLOTS}, is given up. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    /** Nodes that are this far behind at the end are not waited for. */
    private static final int PATIENCE_SLOTS = 40;

    private static final int WINDOWS_PER_CHECK = 64;

    private final RunPlan plan;
    private final SchemeModel scheme;
    private final Model world;
    private final List<ModelledHost> hosts;
    private final FaultCue cue;

    /** The recorder must know the leaders of {@link #schedule}. */
    public LatencySimulation(RunPlan plan, Conditions conditions, Recorder recorder) {
        this(plan, conditions, recorder, false);
    }

    LatencySimulation(RunPlan plan, Conditions conditions, Recorder recorder, boolean eager) {
        this.plan = plan;
        this.scheme = Schemes.named(recorder.scheme(), plan.winternitz());
        Parameters parameters = new Parameters(
                plan.topology().validators(),
                Block.genesis(Hash.ZERO).id(),
                plan.seed(),
                plan.slotTime(),
                Parameters.DEFAULT_DELTA,
                Schemes.BATCH_SLOTS,
                Schemes.MAX_SLICES,
                scheme.approvals());
        Sizes sizes = new Sizes(scheme, conditions.blockBytes());
        ModelledNetwork network = new ModelledNetwork(plan, parameters, conditions.jitter(), eager);
        Model shared = new Model(parameters, conditions, sizes, network, recorder, new BitSet());
        this.world = shared;
        this.cue = new FaultCue(plan.script(), recorder);
        this.hosts = network.start(node -> new ModelledHost(node, shared, plan.faults()));
    }

    /** Returns the leaders and relays of a plan, which are the same for every scheme, and in a real network. */
    public static Schedule schedule(RunPlan plan) {
        return new Schedule(plan.topology().validators(), plan.seed());
    }

    /** Runs to the end of the plan, asking now and then whether to go on. */
    public RunResult run(BooleanSupplier goOn) {
        Optional<String> failure;
        try {
            failure = runSlots(goOn);
        } catch (SafetyViolation e) {
            failure = Optional.of("safety was violated: " + e.getMessage());
        }
        Recorder recorder = world.recorder();
        Recorder.Progress progress = recorder.progress();
        long cpuNanos = 0;
        for (ModelledHost host : hosts) {
            cpuNanos += host.finish(progress.finalized() + progress.skipped());
        }
        recorder.endAt(world.network().now());
        RunResult.Builder result = recorder.finish();
        failure.ifPresent(result::failure);
        cue.report(result);
        if (!scheme.implemented()) {
            result.modelled("not implemented; sizes and times are quoted from published figures");
        }
        if (!world.overflows().isEmpty()) {
            result.warning("the uplinks of " + world.overflows().cardinality()
                    + " nodes could not keep up, and dropped messages");
        }
        if (world.conditions().machine() != null && progress.highestSlot() > 0) {
            double millis = cpuNanos / 1e6 / hosts.size() / progress.highestSlot()
                    + scheme.keys().generateMicros() / 1e3 / Schemes.BATCH_SLOTS;
            result.note(String.format(
                    Locale.ROOT,
                    "signatures, keys and coding take %,.1f ms of CPU time per node and slot (modelled)",
                    millis));
        }
        return result.build();
    }

    /** Returns why the run failed, if the recorder cannot know. */
    private Optional<String> runSlots(BooleanSupplier goOn) {
        ModelledNetwork network = world.network();
        Recorder recorder = world.recorder();
        long patience =
                PATIENCE.plus(plan.slotTime().multipliedBy(PATIENCE_SLOTS)).toNanos();
        long highest = 0;
        long highestAt = 0;
        for (long window = 0;
                !recorder.isComplete() && highest - PATIENCE_SLOTS < recorder.lastCountedSlot();
                window++) {
            network.advance();
            for (Fault fault = cue.takeDue(network.now()); fault != null; fault = cue.takeDue(network.now())) {
                network.apply(fault);
                highestAt = network.now();
            }
            if (network.now() - highestAt > patience && !cue.isPending()) {
                return highest == 0 ? Optional.empty() : Optional.of("the network stalled after slot " + highest);
            }
            if (window % WINDOWS_PER_CHECK == 0) {
                long decided = recorder.progress().highestSlot();
                highestAt = decided > highest ? network.now() : highestAt;
                highest = decided;
                if (!goOn.getAsBoolean()) {
                    return Optional.empty();
                }
            }
        }
        // The last slot's approvals are still to be sent, and their bytes count.
        long end = network.now() + Parameters.DEFAULT_DELTA.toNanos();
        while (network.now() < end) {
            network.advance();
        }

        return Optional.empty();
    }
}
