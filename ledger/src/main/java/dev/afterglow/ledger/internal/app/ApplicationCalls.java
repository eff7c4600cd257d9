package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.internal.store.StoreException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls application code, knows which calls are under way, and sorts what they throw. What the input causes is the same
 * on every node and becomes a refusal. What is this node's alone (its disk, its memory, a missing class) passes through
 * and stops it, since calling that a failed transaction would fork the state.
 */
final class ApplicationCalls {
    private static final Logger LOG = LoggerFactory.getLogger(ApplicationCalls.class);

    private static final class Running {
        final long since = System.nanoTime();
        final Supplier<String> what;

        Running(Supplier<String> what) {
            this.what = what;
        }
    }

    private final AtomicLong thrown = new AtomicLong();
    private final Set<Running> running = ConcurrentHashMap.newKeySet();

    /** Turns what the input made the code throw into a {@link RefusedException}. */
    <T> T call(Supplier<String> what, Supplier<T> code) {
        try {
            return watch(what, code);
        } catch (RefusedException | StoreException e) {
            throw e;
        } catch (Exception | AssertionError | StackOverflowError e) {
            long number = thrown.incrementAndGet();
            // Ever more rarely, as anyone can send such a transaction.
            if (Long.bitCount(number) == 1) {
                LOG.warn("The application threw an exception ({} so far)", number, e);
            }
            // Without its message, which differs between JVMs and even between runs.
            throw new RefusedException("the application threw " + e.getClass().getName());
        }
    }

    /** Lets all that the code throws through. {@code what} completes "the application has been". */
    <T> T watch(Supplier<String> what, Supplier<T> code) {
        Running call = new Running(what);
        running.add(call);
        try {
            return ApplicationThread.call(code);
        } finally {
            running.remove(call);
        }
    }

    /** Describes the oldest call under way, if it has taken at least this long. */
    Optional<String> overdue(Duration patience) {
        long now = System.nanoTime();
        return running.stream()
                .max(Comparator.comparingLong(call -> now - call.since))
                .filter(call -> now - call.since >= patience.toNanos())
                .map(call -> "the application has been " + call.what.get() + " for "
                        + Duration.ofNanos(now - call.since).toSeconds() + " s without returning");
    }
}
