package dev.afterglow.testnet.internal.check;

import java.util.Collections;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a range of seeds on several threads. Its findings do not depend on how many. */
public final class Search {
    /**
     * How one property fared.
     *
     * @param seeds how many seeds violate it
     * @param first its violation in the lowest of them
     */
    public record Failure(long seeds, Violation first) {}

    private final Options options;
    private final Coverage coverage = new Coverage();
    private final Map<Property, Failure> failures = new EnumMap<>(Property.class);
    private long seeds;
    private long failedSeeds;
    private long traceHash;

    public Search(Options options) {
        this.options = options;
    }

    /** Runs {@code count} seeds from the first. After each, any thread may ask whether to go on. */
    public void run(long first, long count, int threads, BooleanSupplier goOn) throws InterruptedException {
        AtomicLong taken = new AtomicLong();
        Callable<Boolean> worker = () -> {
            for (long next = taken.getAndIncrement(); next < count; next = taken.getAndIncrement()) {
                runOne(first + next, null);
                if (!goOn.getAsBoolean()) {
                    return false;
                }
            }
            return true;
        };
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            for (Future<Boolean> result : pool.invokeAll(Collections.nCopies(threads, worker))) {
                result.get();
            }
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        } finally {
            pool.shutdownNow();
        }
    }

    /** Runs one seed on this thread, and tells its story to the reader, if there is one. */
    public void runOne(long seed, @Nullable Consumer<String> reader) {
        try {
            add(Trial.run(seed, options, reader));
        } catch (RuntimeException e) {
            throw new IllegalStateException("the simulator itself failed on seed " + seed, e);
        }
    }

    public synchronized long seeds() {
        return seeds;
    }

    /** Returns how many seeds violate any property. */
    public synchronized long failedSeeds() {
        return failedSeeds;
    }

    /** Returns the violated properties, the gravest first. */
    public synchronized List<Failure> failures() {
        return List.copyOf(failures.values());
    }

    public synchronized List<Coverage.Row> coverage() {
        return coverage.rows(options.baseline() != null);
    }

    /** Returns the sum of the trials' trace hashes, in hex. */
    public synchronized String traceHash() {
        return HexFormat.of().toHexDigits(traceHash);
    }

    private synchronized void add(Trial trial) {
        seeds++;
        failedSeeds += trial.violations().isEmpty() ? 0 : 1;
        traceHash += trial.traceHash();
        coverage.add(trial.coverage());
        for (Violation violation : trial.violations()) {
            failures.merge(
                    violation.property(),
                    new Failure(1, violation),
                    (known, next) -> new Failure(
                            known.seeds + 1, known.first.seed() < violation.seed() ? known.first : violation));
        }
    }
}
