package dev.afterglow.testnet;

/**
 * What became of a transaction in a finalized block.
 *
 * @param id its id, as RPC spells it
 * @param slot the slot of its block
 * @param succeeded false if the application failed it, in which case nothing of it stands but a first step, such as its fee
 * @param reason why it failed, and else empty
 */
public record Outcome(String id, long slot, boolean succeeded, String reason) {}
