package dev.afterglow.consensus.node.internal.http;

/**
 * What clients take of the node at one moment.
 *
 * @param refusals how often so far memory was refused to a client, or taken from it
 */
public record ClientLoad(long usedBytes, long budgetBytes, long refusals) {}
