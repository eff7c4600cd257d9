package dev.afterglow.ledger;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An application's keys and values, and its place in the chain, to read. It is valid only during the call that it was
 * passed to. "The block" is the one being executed, or else the last one applied.
 *
 * <p>A node implements every method. The defaults are for a stand-in in a test, which needs only {@link #slot} and
 * {@link #get(byte[])}, and then looks like a chain at its genesis without validators.
 */
public interface StateView {
    /** Returns the block's slot. Genesis is slot 0. */
    long slot();

    /** Returns a key's value, or null if it has none. */
    byte @Nullable [] get(byte[] key);

    /** As {@link #get(byte[])}, with key and value in UTF-8. */
    default @Nullable String get(String key) {
        byte[] value = get(key.getBytes(StandardCharsets.UTF_8));
        return value == null ? null : new String(value, StandardCharsets.UTF_8);
    }

    /**
     * Returns the entries from one key up to but excluding another, in the order of their keys as unsigned bytes. They
     * are read as they are taken, so {@code limit} bounds the work, and a change ahead of the scan is seen.
     *
     * @param to null to go on to the last key
     */
    default Stream<StateEntry> scan(byte[] from, byte @Nullable [] to) {
        throw new UnsupportedOperationException(getClass().getName() + " does not implement scan");
    }

    /** As {@link #scan(byte[], byte[])}, for the keys that begin with a prefix. */
    default Stream<StateEntry> scan(byte[] prefix) {
        for (int last = prefix.length - 1; last >= 0; last--) {
            if (prefix[last] != (byte) 0xff) {
                byte[] end = Arrays.copyOf(prefix, last + 1);
                end[last]++;
                return scan(prefix, end);
            }
        }
        return scan(prefix, null);
    }

    /** As {@link #scan(byte[])}, with the prefix in UTF-8. */
    default Stream<StateEntry> scan(String prefix) {
        return scan(prefix.getBytes(StandardCharsets.UTF_8));
    }

    /** As {@link #scan(byte[], byte[])}, with the keys in UTF-8. */
    default Stream<StateEntry> scan(String from, String to) {
        return scan(from.getBytes(StandardCharsets.UTF_8), to.getBytes(StandardCharsets.UTF_8));
    }

    /**
     * Returns the greatest time that a leader has put in a block so far, or else the genesis time. It never goes back.
     * In a version 1 network it is the slot times the slot length, counted from 1970.
     */
    default Instant time() {
        return Instant.EPOCH;
    }

    /** Returns how many blocks the chain has up to and including the block. Genesis has height 0. */
    default long height() {
        return 0;
    }

    /** Returns the block's 32-byte hash. Its leader can try out many, so this is no fair source of randomness. */
    default byte[] blockHash() {
        return new byte[32];
    }

    /** Returns the validator that made the block. Nobody made the genesis block. */
    default Optional<Validator> leader() {
        return Optional.empty();
    }

    /** Returns the epoch of the block being executed, or else of the next block. */
    default long epoch() {
        return 0;
    }

    /** Returns the validators of {@link #epoch}. */
    default List<Validator> validators() {
        return List.of();
    }

    /** Returns the validators of the next epoch, who can no longer be changed. */
    default List<Validator> nextValidators() {
        return validators();
    }

    /** Returns the set that {@link State#setValidators} changes, which will serve the epoch after the next. */
    default List<Validator> pendingValidators() {
        return nextValidators();
    }

    /**
     * Checks compact evidence that a validator of this or an earlier epoch cast two conflicting votes. This verifies
     * signatures, so charge for it. Many different bytes can prove one offence: remember the offence, not the bytes.
     *
     * @throws RefusedException if the bytes prove no offence
     */
    default Offence checkEvidence(byte[] evidence) {
        throw new RefusedException("evidence cannot be checked here");
    }
}
