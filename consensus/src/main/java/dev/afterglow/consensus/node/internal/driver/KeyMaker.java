package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import java.util.Objects;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes one run's key batches in the background, spread over time unless they are needed soon, and prepares the next keys. */
final class KeyMaker implements AutoCloseable {

    /** Without the present slot's keys a node cannot vote, so there is no vote to spare cores for. */
    private static final int OVERDUE_THREADS = Math.min(4, Runtime.getRuntime().availableProcessors());

    private static final int PREPARED_SLOTS = 2;
    private static final long SHORTEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** Null under a baseline, which leaves nothing to do here. */
    private final @Nullable ScheduledKeys keys;

    private final Parameters parameters;
    private final int self;
    private final Worker generator;
    private final Worker preparer;

    private final KeyPace pace;

    private long preparedUpTo;

    KeyMaker(
            @Nullable ScheduledKeys keys,
            Parameters parameters,
            int self,
            KeyPace pace,
            Consumer<Throwable> onFailure) {
        this.keys = keys;
        this.parameters = parameters;
        this.self = self;
        this.pace = pace;
        this.generator = new Worker("afterglow-keys-" + self, onFailure);
        this.preparer = new Worker("afterglow-prepare-" + self, onFailure);
    }

    /**
     * Makes batch 0 while a new node is still opening. The signer keeps it until the core asks for it. A failure is
     * dropped here, since that request meets it again once there is a node to stop.
     */
    void beginFirstBatch() {
        if (keys != null) {
            generator.submit(new FutureTask<>(() -> keys.generate(0, OVERDUE_THREADS, shareDone -> {}))::run);
        }
    }

    void generate(long index, Consumer<KeyBatch> onDone) {
        generator.submit(() -> {
            KeyPace.Batch paced =
                    pace.begin(Math.max(index * parameters.batchSlots(), parameters.earliestSlot()), System.nanoTime());
            int threads = paced.isOverdue() ? OVERDUE_THREADS : 1;
            onDone.accept(
                    Objects.requireNonNull(keys).generate(index, threads, shareDone -> awaitTurn(paced, shareDone)));
        });
    }

    /** Called when a slot's voting is over, so that the work falls in the lull before the next block. */
    void prepareAfter(long slot) {
        pace.onVotingOver(slot, System.nanoTime());
        long lullStart = pace.lullStart();
        long from = Math.max(preparedUpTo, slot) + 1;
        long to = slot + PREPARED_SLOTS;
        if (keys == null || from > to) {
            return;
        }
        preparedUpTo = to;
        preparer.submit(() -> {
            TimeUnit.NANOSECONDS.sleep(Math.min(lullStart - System.nanoTime(), LONGEST_PAUSE_NANOS));
            for (long next = from; next <= to; next++) {
                keys.prepare(Kind.NOTAR, next);
                if (parameters.schedule().leader(next) == self) {
                    keys.prepare(Kind.SLICE, next);
                }
            }
        });
    }

    /** Stops the work without waiting for it, once the run is over. */
    void abandon() {
        generator.abandon();
        preparer.abandon();
    }

    @Override
    public void close() {
        abandon();
        generator.close();
        preparer.close();
    }

    private void awaitTurn(KeyPace.Batch batch, double shareDone) throws InterruptedException {
        while (!batch.mayGoOn(shareDone, System.nanoTime())) {
            TimeUnit.NANOSECONDS.sleep(
                    Math.max(SHORTEST_PAUSE_NANOS, Math.min(pace.pauseNanos(), LONGEST_PAUSE_NANOS)));
        }
    }
}
