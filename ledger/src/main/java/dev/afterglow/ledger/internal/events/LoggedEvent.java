package dev.afterglow.ledger.internal.events;

import dev.afterglow.ledger.Event;
import dev.afterglow.ledger.internal.chain.Hash;
import org.jspecify.annotations.Nullable;

/**
 * An event and where it happened.
 *
 * @param transaction null if the application emitted it on finishing the block
 */
public record LoggedEvent(EventPosition position, @Nullable Hash transaction, Event event) {}
