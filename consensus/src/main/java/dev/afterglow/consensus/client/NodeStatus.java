package dev.afterglow.consensus.client;

/**
 * Which network a node is in, and how far it has got.
 *
 * @param network the network's id, in 64 hex digits
 * @param slot the highest finalized slot
 * @param appliedSlot the slot of the last executed block
 * @param firstSlot the first slot whose block and receipts the node holds
 * @param hasAccounts whether the application is built on the accounts kit
 * @param hasFaucet whether {@link Client#airdrop} works
 * @param healthy whether the node keeps up
 */
public record NodeStatus(
        String network,
        String application,
        long slot,
        long appliedSlot,
        long firstSlot,
        boolean hasAccounts,
        boolean hasFaucet,
        boolean healthy) {}
