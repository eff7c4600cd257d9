package dev.afterglow.consensus.node.internal.proof;

import dev.afterglow.ledger.internal.epoch.Roster;

/** The shares of a set's stake that mean something for a checkpoint. */
public enum Share {
    /** At least 20%: one signer is correct, so the checkpoint is true. */
    WEAK("20%"),

    /** More than 40%, which one of four equal validators does not reach alone. Nodes and verifiers act on this. */
    CONVINCING("more than 40%"),

    /** At least 60%, which is as much as a node gathers. */
    FULL("60%");

    private final String words;

    Share(String words) {
        this.words = words;
    }

    /** Returns the least stake that reaches this share. It divides first, since a product could overflow. */
    public long leastStakeOf(Roster set) {
        long total = set.stakes().totalStake();
        long twoFifths = total / 5 * 2 + total % 5 * 2 / 5;
        return switch (this) {
            case WEAK -> (total - 1) / 5 + 1;
            case CONVINCING -> twoFifths + 1;
            case FULL -> total - twoFifths;
        };
    }

    @Override
    public String toString() {
        return words;
    }
}
