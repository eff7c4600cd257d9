package dev.afterglow.consensus.client;

import java.util.List;
import java.util.Optional;

/**
 * Some of the events that match a filter. A node bounds its work for each page, so one may be empty although more follow.
 *
 * @param next the cursor to give to {@link EventFilter#after} for the following page; empty on the last page
 * @param slot the last executed block that the page reflects
 */
public record EventPage(List<FinalEvent> events, Optional<String> next, long slot) {}
