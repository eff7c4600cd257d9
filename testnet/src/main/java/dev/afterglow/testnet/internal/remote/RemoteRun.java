package dev.afterglow.testnet.internal.remote;

import dev.afterglow.testnet.internal.cluster.Patience;
import dev.afterglow.testnet.internal.cluster.Spectator;
import dev.afterglow.testnet.internal.cluster.Workload;
import dev.afterglow.testnet.internal.measure.Observation;
import dev.afterglow.testnet.internal.measure.Recorder;
import dev.afterglow.testnet.internal.measure.RunResult;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** One measurement of a running network, from its start to its result. */
public final class RemoteRun {
    private static final Duration POLL = Duration.ofMillis(50);

    /** Once the last counted slot is decided somewhere, the other nodes get this long. */
    private static final Duration STRAGGLERS = Duration.ofSeconds(10);

    /** A run is given up after this long without a decision, plus the time of so many slots. */
    private static final Duration GRACE = Duration.ofSeconds(60);

    private static final int GRACE_SLOTS = 16;

    private final RemoteNetwork network;
    private final LongFunction<Recorder> recorderAfter;
    private final Spectator spectator;
    private final List<NodeWatcher> watchers = new ArrayList<>();
    private final Queue<String> notices = new ConcurrentLinkedQueue<>();
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private volatile @Nullable Recorder recorder;

    /** Takes what makes the recorder, given the slot after which the warm-up begins. */
    public RemoteRun(RemoteNetwork network, LongFunction<Recorder> recorderAfter, Spectator spectator) {
        this.network = network;
        this.recorderAfter = recorderAfter;
        this.spectator = spectator;
    }

    /** There is one from the moment that the workload starts. */
    public Recorder recorder() {
        return Objects.requireNonNull(recorder);
    }

    /** Runs until the counted slots are read, the run fails, or the spectator asks. Empty if that was before any slot. */
    public Optional<RunResult> run(Workload workload) throws IOException, InterruptedException {
        // A thread that waits for a silent node cannot be interrupted, and must not keep the JVM.
        ExecutorService threads = Executors.newCachedThreadPool(task -> {
            Thread thread = new Thread(task, "afterglow-watcher");
            thread.setDaemon(true);
            return thread;
        });
        try (workload) {
            if (!workload.prepare(
                    network.nodes().values().stream().map(NodeLine::url).toList(), spectator)) return Optional.empty();
            AtomicLong tip = new AtomicLong(network.currentSlot());
            recorder = recorderAfter.apply(tip.get());
            network.nodes()
                    .forEach((validator, line) -> watchers.add(
                            new NodeWatcher(validator, line, network.facts(), recorder(), tip, notices::add)));
            watchers.forEach(watcher -> threads.execute(() -> keepWatching(watcher)));
            workload.start();
            watch(workload, tip);
        } finally {
            threads.shutdownNow();
        }
        if (network.hasOtherValidators())
            failures.add("the validators changed during the run, so its stakes and leaders do not hold; measure again");
        if (recorder().progress().highestSlot() == 0 && failures.isEmpty()) return Optional.empty();
        return Optional.of(result(workload));
    }

    private void keepWatching(NodeWatcher watcher) {
        try {
            watcher.run();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException e) {
            failures.add("internal error: " + e);
        }
    }

    private void watch(Workload workload, AtomicLong tip) throws InterruptedException {
        long last = recorder().lastCountedSlot();
        if (!watchUntil(tip, () -> watchers.stream().anyMatch(watcher -> watcher.readThrough() >= last))) return;
        workload.finish(spectator);
        Patience stragglers = new Patience();
        watchUntil(
                tip,
                () -> watchers.stream().allMatch(watcher -> watcher.isSilent() || watcher.readThrough() >= last)
                        || stragglers.stuckAt(0).compareTo(STRAGGLERS) > 0);
    }

    /** Returns false if the run ended first. */
    private boolean watchUntil(AtomicLong tip, BooleanSupplier done) throws InterruptedException {
        Duration limit = GRACE.plus(network.facts().slotTime().multipliedBy(GRACE_SLOTS));
        Patience patience = new Patience();
        while (!done.getAsBoolean()) {
            if (spectator.awaitStop(POLL)) return false;
            for (String notice = notices.poll(); notice != null; notice = notices.poll()) spectator.notice(notice);
            spectator.progress(recorder());
            Duration stuck = patience.stuckAt(tip.get());
            if (stuck.compareTo(limit) > 0) {
                String what =
                        watchers.stream().allMatch(NodeWatcher::isSilent) ? "no node answered" : "no slot was decided";
                failures.add(what + " for " + stuck.toSeconds() + " s after slot " + tip.get());
            }
            if (!failures.isEmpty() || !recorder().agrees()) return false;
        }
        return true;
    }

    private RunResult result(Workload workload) {
        // Not until now: while no node answered, the network may well have gone on.
        recorder()
                .endAt(watchers.stream()
                        .mapToLong(NodeWatcher::watchedUntil)
                        .max()
                        .orElseThrow());
        RunResult.Builder result = recorder().finish();
        failures.forEach(result::failure);
        workload.report(result);
        RunResult figures = result.build();
        long finalized = figures.slots().finalized();
        long untimed = finalized - figures.latencies().byBlock().count();
        if (watchers.size() < network.facts().validators().size()) {
            result.warning(String.format(
                    Locale.ROOT,
                    "only %d of %d validators were observed, with %.1f%% of stake; shares of stake are shares of theirs",
                    watchers.size(),
                    network.facts().validators().size(),
                    Math.floor(1000 * network.stakeShare()) / 10));
        }
        if (untimed > 0) {
            result.warning(
                    untimed + " of " + finalized
                            + " finalized blocks have no latency, since their leader, or half of the observed stake, was not seen in their slot");
        }
        List<Observation.Node> nodes = new ArrayList<>();
        for (NodeWatcher watcher : watchers)
            nodes.add(watcher.report(result, figures.slots().total()));
        return result.observation(new Observation(nodes, network.stakeShare(), untimed))
                .build();
    }
}
