package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.Parameters;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.dqs.keys.Signer;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Makes key batches in the background, spread over time unless they are needed soon, and prepares the next keys. */
public final class KeyMaker implements AutoCloseable {
    /** A batch should be out by the time this share of the slots before it has passed. */
    private static final double PACE = 0.6;

    private static final int URGENT_SLOTS = 2 * Window.SLOTS;
    private static final int PREPARED_SLOTS = 2;
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final ScheduledKeys keys;
    private final Parameters parameters;
    private final int self;
    private final Worker generator;
    private final Worker preparer;

    private volatile long horizon;
    private long preparedUpTo;

    /** How many pieces the last batch took. Owned by the generator. */
    private long expectedPieces;

    public KeyMaker(ScheduledKeys keys, Parameters parameters, int self, Consumer<Throwable> onFailure) {
        this.keys = keys;
        this.parameters = parameters;
        this.self = self;
        this.generator = new Worker("afterglow-keys-" + self, onFailure);
        this.preparer = new Worker("afterglow-prepare-" + self, onFailure);
    }

    void generate(long index, Consumer<KeyBatch> onDone) {
        generator.submit(() -> {
            Pace pace = new Pace(index * parameters.batchSlots());
            KeyBatch batch = keys.generate(index, pace);
            expectedPieces = pace.pieces;
            onDone.accept(batch);
        });
    }

    void onHorizon(long slot) {
        horizon = slot;
    }

    /** Called when a slot's voting is over, so that the work falls in the lull before the next block. */
    void prepareAfter(long slot) {
        long from = Math.max(preparedUpTo, slot) + 1;
        long to = slot + PREPARED_SLOTS;
        if (from > to) {
            return;
        }
        preparedUpTo = to;
        preparer.submit(() -> {
            for (long next = from; next <= to; next++) {
                keys.prepare(Kind.NOTAR, next);
                if (parameters.schedule().leader(next) == self) {
                    keys.prepare(Kind.SLICE, next);
                }
            }
        });
    }

    @Override
    public void close() {
        generator.abandon();
        preparer.abandon();
        generator.close();
        preparer.close();
    }

    /** Holds a batch's pieces to an even schedule, so that renewal leaves no spike in latency. */
    private final class Pace implements Signer.Pacer {
        private final long firstSlot;
        private final long start = System.nanoTime();
        private final double nanosPerPiece;
        private long pieces;

        Pace(long firstSlot) {
            this.firstSlot = firstSlot;
            long slotsLeft = Math.max(0, firstSlot - horizon - URGENT_SLOTS);
            this.nanosPerPiece = expectedPieces == 0
                    ? 0
                    : PACE * (double) slotsLeft * (double) parameters.slotNanos() / (double) expectedPieces;
        }

        @Override
        public void betweenPieces() throws InterruptedException {
            long ahead = start + (long) (nanosPerPiece * (double) ++pieces) - System.nanoTime();
            if (ahead > 0 && firstSlot - horizon > URGENT_SLOTS) {
                TimeUnit.NANOSECONDS.sleep(Math.min(ahead, LONGEST_PAUSE_NANOS));
            }
        }
    }
}
