package dev.afterglow.ledger.internal.store;

import java.nio.ByteBuffer;

/** Database keys: a letter that names the table, then big-endian fields, so that keys sort as their numbers do. */
public final class TableKeys {
    private TableKeys() {}

    public static byte[] of(char table) {
        return new byte[] {(byte) table};
    }

    public static byte[] of(char table, long number) {
        return start(table, Long.BYTES).putLong(number).array();
    }

    public static byte[] of(char table, byte[] name) {
        return start(table, name.length).put(name).array();
    }

    /** Returns the lowest key past all of a table's. */
    public static byte[] end(char table) {
        return new byte[] {(byte) (table + 1)};
    }

    static ByteBuffer start(char table, int fieldBytes) {
        return ByteBuffer.allocate(1 + fieldBytes).put((byte) table);
    }

    static ByteBuffer fields(byte[] key) {
        return ByteBuffer.wrap(key, 1, key.length - 1);
    }
}
