package dev.afterglow.ledger.internal.app;

import dev.afterglow.ledger.internal.epoch.Roster;

/**
 * The validator sets between two blocks.
 *
 * @param epoch that of the next block
 * @param current the fixed set of that epoch
 * @param next the fixed set of the run after it
 * @param pending what the application has asked for so far; mere state, which confers no trust
 */
public record Sets(long epoch, Roster current, Roster next, Roster pending) {
    public static Sets ofGenesis(Roster roster) {
        return new Sets(0, roster, roster, roster);
    }

    public Sets withPending(Roster roster) {
        return new Sets(epoch, current, next, roster);
    }

    /** Returns the sets once this epoch has ended, and the one with that number begins. */
    public Sets handedOver(long number) {
        return new Sets(number, next, pending, pending);
    }
}
