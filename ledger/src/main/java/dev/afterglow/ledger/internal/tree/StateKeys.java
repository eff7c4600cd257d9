package dev.afterglow.ledger.internal.tree;

import dev.afterglow.ledger.internal.chain.Hash;
import java.util.Arrays;

/** The keys under the state root. A first byte keeps the application's apart from the chain's own. */
public final class StateKeys {
    public static final char APPLICATION = 's';
    /** The transactions that must not run again, each with an empty value. */
    public static final char SPENT = 'i';
    /** The time and the validator sets. */
    public static final char CHAIN = 'm';

    /** The most that an application's key and its value take together, so that any one entry fits a frame. */
    public static final int MAX_ENTRY_BYTES = 4 << 20;

    private StateKeys() {}

    /** Returns the state key of one of the application's keys. */
    public static byte[] ofApplication(byte[] key) {
        return within(APPLICATION, key);
    }

    public static byte[] ofSpent(Hash transaction) {
        return within(SPENT, transaction.toBytes());
    }

    public static boolean isApplication(byte[] stateKey) {
        return stateKey.length > 0 && stateKey[0] == APPLICATION;
    }

    public static boolean isChain(byte[] stateKey) {
        return stateKey.length > 0 && stateKey[0] == CHAIN;
    }

    public static boolean isValid(byte[] stateKey) {
        return stateKey.length > 0 && (stateKey[0] == APPLICATION || stateKey[0] == SPENT || stateKey[0] == CHAIN);
    }

    /** Undoes {@link #ofApplication}. */
    public static byte[] applicationKey(byte[] stateKey) {
        return Arrays.copyOfRange(stateKey, 1, stateKey.length);
    }

    private static byte[] within(char space, byte[] name) {
        byte[] key = new byte[1 + name.length];
        key[0] = (byte) space;
        System.arraycopy(name, 0, key, 1, name.length);
        return key;
    }
}
