package dev.afterglow.consensus.client;

import dev.afterglow.ledger.Validator;
import java.util.List;
import java.util.OptionalLong;

/**
 * An epoch and its validators.
 *
 * @param endSlot the epoch ends with its first block at or after this slot; empty if it is endless
 * @param next the validators of the next epoch; empty while the node does not know them
 */
public record Epoch(long number, OptionalLong endSlot, List<Validator> validators, List<Validator> next) {}
