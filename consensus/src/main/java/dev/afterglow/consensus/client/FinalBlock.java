package dev.afterglow.consensus.client;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A finalized block.
 *
 * @param time the time that the application saw; empty until the block has been executed
 * @param transactions the ids of its transactions, in order
 */
public record FinalBlock(long slot, String hash, long parentSlot, Optional<Instant> time, List<String> transactions) {}
