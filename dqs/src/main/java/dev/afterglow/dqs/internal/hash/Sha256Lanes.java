package dev.afterglow.dqs.internal.hash;

/**
 * SHA-256's compression function on several blocks at once. In every array, word i of a lane is at {@code i * lanes()
 * + lane}. Its one implementation needs the incubating Vector API, so it is compiled apart and loaded by name.
 */
interface Sha256Lanes {
    /** A schedule has room for words past the last round's, so that one loop can do every round alike. */
    int SCHEDULE_WORDS = Sha256.BLOCK_WORDS + Sha256.ROUNDS;

    /** Returns the number of blocks hashed at once. */
    int lanes();

    /**
     * Finishes the hash of one padded block a lane.
     *
     * @param schedule {@link #SCHEDULE_WORDS} words, of which the first 16 are the block and the rest are overwritten
     * @param midstate the 8 working variables after {@code roundsDone} rounds, at most 15
     * @param hash receives 8 words
     */
    void finish(int[] schedule, int[] midstate, int roundsDone, int[] hash);

    /** Adds up the first {@link Chains#VALUE_BYTES} bytes of each lane's hash. */
    void sumBytes(int[] hash, int[] sums);
}
