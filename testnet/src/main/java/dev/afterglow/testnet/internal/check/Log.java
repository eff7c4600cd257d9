package dev.afterglow.testnet.internal.check;

import dev.afterglow.testnet.internal.sim.Fingerprint;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The record of one trial: its violations, its coverage, a hash of all that happened and, on request, the story. */
final class Log {
    final Coverage coverage = new Coverage();

    private final long seed;
    private final Agenda agenda;
    private final @Nullable Consumer<String> reader;
    private final Map<Property, Violation> violations = new EnumMap<>(Property.class);
    private long hash;

    Log(long seed, Agenda agenda, @Nullable Consumer<String> reader) {
        this.seed = seed;
        this.agenda = agenda;
        this.reader = reader;
    }

    /** Keeps the first violation of each property. The trial goes on, to show what else follows from it. */
    void violated(Property property, String detail) {
        if (violations.putIfAbsent(property, new Violation(seed, agenda.now(), property, detail)) == null) {
            tell("!!", "VIOLATION of " + Coverage.words(property) + ": " + detail);
        }
    }

    boolean hasViolation() {
        return !violations.isEmpty();
    }

    List<Violation> violations() {
        return List.copyOf(violations.values());
    }

    void fault(Mishap fault) {
        coverage.count(Coverage.Group.FAULT, fault);
    }

    void count(Boundary event) {
        coverage.count(Coverage.Group.BOUNDARY, event);
    }

    void mix(long value) {
        hash = Fingerprint.mix(hash, value);
    }

    long hash() {
        return hash;
    }

    /** Tells whether anyone reads the story. Frequent callers ask before they put a line together. */
    boolean isRead() {
        return reader != null;
    }

    void tell(Object who, String what) {
        if (reader != null) {
            reader.accept(String.format(Locale.ROOT, "%10.3f ms  %-4s %s", agenda.now() / 1e6, who, what));
        }
    }
}
