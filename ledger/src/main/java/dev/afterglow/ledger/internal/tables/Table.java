package dev.afterglow.ledger.internal.tables;

import dev.afterglow.ledger.internal.store.TableKeys;
import java.nio.ByteBuffer;

/** The tables of the state store, besides the three of {@code StateKeys}. The manual's formats page has the layouts. */
public enum Table {
    HEAD('a'),
    FACTS('b'),
    CHECKPOINTS('c'),
    UNDO('d'),
    EVENTS('e'),
    FIRST_SLOT('f'),
    AWAITS_GENESIS('g'),
    HASHES('h'),
    KEYS_BY_PATH('k'),
    RECEIPT_LEAVES('l'),
    OUTCOMES('o'),
    PAGES('p'),
    RECEIPTS('r');

    private final char letter;

    Table(char letter) {
        this.letter = letter;
    }

    /** Returns the table's lowest key, which is the only one of a table with a single record. */
    public byte[] key() {
        return TableKeys.of(letter);
    }

    public byte[] key(long slot) {
        return TableKeys.of(letter, slot);
    }

    public byte[] key(byte[] name) {
        return TableKeys.of(letter, name);
    }

    /** Returns the lowest key past all of the table's. */
    public byte[] end() {
        return TableKeys.end(letter);
    }

    /** Undoes {@link #key(long)}. */
    public static long slotOf(byte[] key) {
        return ByteBuffer.wrap(key).getLong(1);
    }
}
