package dev.afterglow.testnet.internal.measure;

/** Who leads each slot of a run. Past the first epoch, that depends on where the chain's epochs have ended. */
@FunctionalInterface
public interface Leaders {
    int of(long slot);

    /** The chain has a block in this slot. Slots may repeat, and come in any order. */
    default void onFinal(long slot) {}

    /** Tells whether a slot lies between an epoch's last block and the next epoch's first window, and so is nobody's. */
    default boolean isBetweenEpochs(long slot) {
        return false;
    }
}
