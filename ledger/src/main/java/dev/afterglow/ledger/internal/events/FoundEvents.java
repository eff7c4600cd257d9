package dev.afterglow.ledger.internal.events;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one search found. Its work is bounded, so a page may be short or empty and still have a successor.
 *
 * @param next where to go on, that place included; null if the range is exhausted
 * @param slot the last applied slot when the search ran
 */
public record FoundEvents(
        List<LoggedEvent> events, @Nullable EventPosition next, long slot) {}
