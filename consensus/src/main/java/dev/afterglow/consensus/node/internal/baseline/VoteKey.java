package dev.afterglow.consensus.node.internal.baseline;

import java.util.Arrays;
import java.util.Base64;

/** What genesis lists for one validator under a {@link Baseline}, which says what the bytes are. They never change. */
public record VoteKey(byte[] bytes) {
    @Override
    public boolean equals(Object other) {
        return other instanceof VoteKey key && Arrays.equals(bytes, key.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
