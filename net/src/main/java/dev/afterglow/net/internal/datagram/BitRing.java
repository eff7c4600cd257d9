package dev.afterglow.net.internal.datagram;

/** One bit for each of the latest 256 numbers of a sequence. */
final class BitRing {
    static final int SIZE = 256;

    private final long[] words = new long[SIZE / Long.SIZE];

    boolean get(long number) {
        return (words[word(number)] & (1L << number)) != 0;
    }

    void set(long number) {
        words[word(number)] |= 1L << number;
    }

    void clear(long number) {
        words[word(number)] &= ~(1L << number);
    }

    private static int word(long number) {
        return (int) (number & (SIZE - 1)) / Long.SIZE;
    }
}
