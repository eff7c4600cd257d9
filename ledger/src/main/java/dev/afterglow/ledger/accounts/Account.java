package dev.afterglow.ledger.accounts;

import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;
import org.jspecify.annotations.Nullable;

/**
 * An account as the state holds it, under the key {@link Address#bytes}.
 *
 * @param nonce the number that the account's next transaction must have
 */
public record Account(long balance, long nonce) {
    /**
     * Reads a value of the state, such as one that a proof shows. Null stands for an account that was never used.
     *
     * @throws IllegalArgumentException if the value is no account
     */
    public static Account decode(byte @Nullable [] value) {
        if (value == null) return new Account(0, 0);
        try {
            return ByteReader.parse(value, in -> new Account(in.varint(), in.varint()));
        } catch (MalformedException e) {
            throw new IllegalArgumentException("not an account: " + e.getMessage(), e);
        }
    }

    static Account load(StateView state, Address address) {
        return decode(state.get(address.bytes()));
    }

    void store(State state, Address address) {
        state.put(
                address.bytes(), new ByteWriter().varint(balance).varint(nonce).toBytes());
    }
}
