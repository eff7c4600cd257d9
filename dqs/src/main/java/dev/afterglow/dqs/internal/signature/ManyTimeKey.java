package dev.afterglow.dqs.internal.signature;

/** A key that follows from a seed and may sign any number of messages. Thread-safe. */
public interface ManyTimeKey {
    /** Returns the encoded public key. */
    byte[] publicKey();

    /** Signs a message; the same message gives the same bytes. */
    byte[] sign(byte[] message);
}
