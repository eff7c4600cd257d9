package dev.afterglow.dqs.internal.hash;

/** The two loops over single SHA-256 blocks in which WOTS-TS spends its time. Thread-safe; all give the same bytes. */
public interface HashKernel {
    /** The length of what precedes the counter in a grinding try: the digest, and the nonce's free bytes. */
    int PREFIX_BYTES = Winternitz.DIGEST_BYTES + Winternitz.FREE_NONCE_BYTES;

    /** Returns a name for people. */
    String name();

    /** Walks every chain to its end. */
    void walk(Chains chains);

    /** Returns the lowest counter for which {@code SHA-256(prefix[44] counter[4])} has the target digit sum. */
    int grind(byte[] prefix, Winternitz parameters);
}
