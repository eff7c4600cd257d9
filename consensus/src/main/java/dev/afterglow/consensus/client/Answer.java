package dev.afterglow.consensus.client;

import java.nio.charset.StandardCharsets;

/** An application's answer to a query. Immutable. */
public final class Answer {
    private final long slot;
    private final byte[] value;

    Answer(long slot, byte[] value) {
        this.slot = slot;
        this.value = value;
    }

    /** Returns the slot of the last executed block that the answer reflects. */
    public long slot() {
        return slot;
    }

    /** Returns the answer's bytes. */
    public byte[] value() {
        return value.clone();
    }

    /** Returns the answer, read as UTF-8. */
    public String text() {
        return new String(value, StandardCharsets.UTF_8);
    }
}
