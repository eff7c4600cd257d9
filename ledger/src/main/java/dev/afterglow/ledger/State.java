package dev.afterglow.ledger;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** An application's keys and values, to read and change. Reads see earlier changes, and arrays are copied. */
public interface State extends StateView {
    /** Sets a key's value. Past genesis version 1, the two may take 4 MiB together. */
    void put(byte[] key, byte[] value);

    /** Removes a key, if it is there. */
    void delete(byte[] key);

    /** As {@link #put(byte[], byte[])}, with key and value in UTF-8. */
    default void put(String key, String value) {
        put(key.getBytes(StandardCharsets.UTF_8), value.getBytes(StandardCharsets.UTF_8));
    }

    /** As {@link #delete(byte[])}, with the key in UTF-8. */
    default void delete(String key) {
        delete(key.getBytes(StandardCharsets.UTF_8));
    }

    /**
     * Returns the running transaction's 32-byte id.
     *
     * @throws IllegalStateException if no transaction is running
     */
    default byte[] transactionId() {
        return new byte[32];
    }

    /**
     * Sets what the running transaction returns to its sender, in its receipt.
     *
     * @throws RefusedException if it has more than 16 KiB
     * @throws IllegalStateException if no transaction is running
     */
    default void setResult(byte[] result) {}

    /** As {@link #setResult(byte[])}, in UTF-8. */
    default void setResult(String result) {
        setResult(result.getBytes(StandardCharsets.UTF_8));
    }

    /**
     * Adds an event to the running transaction's receipt, or from {@link Application#finishBlock} to the block. It is
     * undone along with the changes. Genesis has no events, and drops them.
     *
     * @throws RefusedException if a transaction's events number more than 256 or take more than 64 KiB
     */
    default void emit(Event event) {}

    /** As {@link #emit(Event)}, with {@link Event#of}. */
    default void emit(String type, String... namesAndValues) {
        emit(Event.of(type, namesAndValues));
    }

    /**
     * Replaces {@link #pendingValidators}. The set as it stands when this epoch ends serves the epoch after the next.
     *
     * @throws RefusedException if the set is empty, has more than 2,000 members, has too much stake or repeats an
     *     identity; also in genesis, and in a network with one endless epoch
     */
    default void setValidators(List<Validator> validators) {
        throw new RefusedException("the validators cannot be changed here");
    }
}
