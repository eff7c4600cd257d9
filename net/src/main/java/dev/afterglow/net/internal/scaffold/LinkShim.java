package dev.afterglow.net.internal.scaffold;

import dev.afterglow.net.internal.common.Links;

/**
 * Makes real sockets behave like distant ones. The sender asks for each datagram and frame, on its event loop, so the
 * answers may change over time. TLS handshakes are not delayed.
 */
@FunctionalInterface
public interface LinkShim {
    /** The one-way delay of datagrams and frames. */
    long delayNanos(int from, int to);

    /** The probability that a datagram is lost. At 1 the link goes down, for want of datagrams. */
    default double loss(int from, int to) {
        return 0;
    }

    /** Tells whether nothing passes: datagrams are lost, no connection is made, and frames wait as they would in TCP until this ends. */
    default boolean isCut(int from, int to) {
        return false;
    }

    /**
     * Returns the number by which this shim knows an identity, or {@link Links#NONE}. Link numbers are local, so a shim
     * must answer this for a network whose members change. If it does not know an identity, one of the transport's
     * first members goes by its link number, and the links of any other are left as they are. From any thread.
     */
    default int nodeOf(byte[] publicKey) {
        return Links.NONE;
    }

    /** Seeds the losses; each sender draws its own sequence from it. */
    default long seed() {
        return 0;
    }

    /** These delays, with the same probability of loss on every link. */
    default LinkShim withLoss(double probability, long seed) {
        if (!(probability >= 0 && probability <= 1))
            throw new IllegalArgumentException("not a probability: " + probability);
        LinkShim delays = this;
        return new LinkShim() {
            @Override
            public long delayNanos(int from, int to) {
                return delays.delayNanos(from, to);
            }

            @Override
            public double loss(int from, int to) {
                return probability;
            }

            @Override
            public boolean isCut(int from, int to) {
                return delays.isCut(from, to);
            }

            @Override
            public int nodeOf(byte[] publicKey) {
                return delays.nodeOf(publicKey);
            }

            @Override
            public long seed() {
                return seed;
            }
        };
    }
}
