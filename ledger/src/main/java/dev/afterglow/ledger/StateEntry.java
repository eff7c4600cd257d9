package dev.afterglow.ledger;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A key and its value, as a scan finds them. Immutable: arrays are copied. */
public final class StateEntry {
    private final byte[] key;
    private final byte[] value;

    /** Makes an entry, as a stand-in for {@link StateView#scan} needs to. */
    public StateEntry(byte[] key, byte[] value) {
        this.key = key.clone();
        this.value = value.clone();
    }

    /** Returns the key. */
    public byte[] key() {
        return key.clone();
    }

    /** Returns the value. */
    public byte[] value() {
        return value.clone();
    }

    /** Returns the key, read as UTF-8. */
    public String keyText() {
        return new String(key, StandardCharsets.UTF_8);
    }

    /** Returns the value, read as UTF-8. */
    public String valueText() {
        return new String(value, StandardCharsets.UTF_8);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof StateEntry entry && Arrays.equals(key, entry.key) && Arrays.equals(value, entry.value);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(key) + Arrays.hashCode(value);
    }

    @Override
    public String toString() {
        return keyText() + "=" + valueText();
    }
}
