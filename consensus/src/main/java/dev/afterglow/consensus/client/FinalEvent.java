package dev.afterglow.consensus.client;

import dev.afterglow.ledger.Event;
import java.util.Optional;

/**
 * An event and its place in the chain.
 *
 * @param transaction the id of the transaction that emitted it; empty for an event of the block itself
 * @param cursor names the place for {@link EventFilter#after}, on any node of the network
 */
public record FinalEvent(Event event, long slot, Optional<String> transaction, String cursor) {}
