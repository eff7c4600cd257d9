package dev.afterglow.ledger;

import java.util.Map;
import java.util.OptionalLong;

/**
 * A state machine that the network replicates. Only {@link #name}, {@link #execute} and {@link #query} are required.
 *
 * <p>An application keeps all its data in the {@link State} and none in fields, since its methods are called from
 * several threads at once and a block may be run again after a crash. It must be deterministic: no clock, randomness,
 * file or network, and no dependence on the order of a hash map.
 *
 * <p>Nodes find it with {@link java.util.ServiceLoader}, so it needs a public constructor without parameters and a line
 * in {@code META-INF/services/dev.afterglow.ledger.Application}.
 */
public interface Application {
    /** Returns the name that {@code --app} selects: up to 64 letters, digits, dots, dashes and underscores. */
    String name();

    /**
     * Writes the first state.
     *
     * @param settings the application's settings from the genesis file, sorted by key
     * @throws RefusedException if the settings are wrong
     */
    default void genesis(State state, Map<String, String> settings) {}

    /**
     * Runs in place of {@link #genesis} in a network whose first state comes from another network. The state already
     * holds all keys that the application had there.
     *
     * @throws RefusedException if the settings are wrong
     */
    default void inherit(State state, Map<String, String> settings) {}

    /**
     * Checks all that does not depend on the state, such as format and signature. This is the place for expensive work:
     * a node runs it off the executing thread where it can, and remembers the result.
     *
     * @param network the network's 32-byte id; a signature should cover it, so that it is void on other networks
     * @throws RefusedException if the transaction can never be valid
     */
    default Origin check(byte[] transaction, byte[] network) {
        return Origin.NONE;
    }

    /**
     * Decides whether a checked transaction is worth a place in the mempool. This is advice only: earlier transactions
     * may still be on their way, and a faulty leader can skip it, so {@link #execute} must enforce every rule itself.
     *
     * @throws RefusedException to turn it away
     */
    default void admit(byte[] transaction, Origin origin, StateView state) {}

    /** Returns the sequence number that a sender's next transaction must have, if the application demands one. */
    default OptionalLong nextSequence(String sender, StateView state) {
        return OptionalLong.empty();
    }

    /**
     * Declares that this application's own sequence numbers refuse every transaction that comes a second time. Nodes
     * then need not keep the id of each one for ever. The answer must never change during a network's life.
     */
    default boolean stopsReplays() {
        return false;
    }

    /**
     * Takes a transaction's first step, such as charging a fee and using up a sequence number. Its changes and events
     * stand even if {@link #execute} then fails, and if it changed a key, the same bytes never come again. If this
     * throws, the transaction fails and nothing of it stands.
     *
     * @throws RefusedException to fail the transaction with a reason for its sender
     */
    default void prepare(byte[] transaction, Origin origin, State state) {}

    /**
     * Executes one transaction of a finalized block. Transactions come in block order and have passed {@link #check}.
     * Bytes that once succeeded never come again, unless {@link #stopsReplays} leaves that to the application. If this
     * throws, the transaction fails and the changes made here are undone.
     *
     * @throws RefusedException to fail the transaction with a reason for its sender
     */
    void execute(byte[] transaction, Origin origin, State state);

    /** Runs after the transactions of every finalized block, empty ones too. If this throws, the node stops. */
    default void finishBlock(State state) {}

    /**
     * Answers a client from the state after the last applied block.
     *
     * @throws RefusedException if the request makes no sense
     */
    byte[] query(byte[] request, StateView state);
}
