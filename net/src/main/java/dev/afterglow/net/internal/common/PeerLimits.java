package dev.afterglow.net.internal.common;

import java.time.Duration;

/**
 * What peers may cost this node.
 *
 * @param memoryBytes the budget of {@link PeerMemory}, for all peers and unauthenticated connections together
 * @param bytesPerSecond the sustained rate taken from one peer, for datagrams and for its stream separately; half a
 *     second's worth may come at once
 * @param streamQueueBytes the most bytes of frames that wait to be sent to one peer
 * @param handshakeTimeout how long an accepted connection has to prove who it is
 * @param silence how long a peer may send no datagram before its link is given up
 */
public record PeerLimits(
        long memoryBytes, long bytesPerSecond, long streamQueueBytes, Duration handshakeTimeout, Duration silence) {
    /** Room for the longest frame in each direction, beside the unauthenticated connections. */
    private static final long LEAST_MEMORY = 48 << 20;

    private static final long MEMORY_PER_MEMBER = 64 << 10;

    public PeerLimits {
        if (memoryBytes <= 0
                || bytesPerSecond <= 0
                || streamQueueBytes <= 0
                || handshakeTimeout.toMillis() <= 0
                || silence.toMillis() <= 0) {
            throw new IllegalArgumentException("every limit must be positive");
        }
    }

    /** The limits of a validator in a network of this size. */
    public static PeerLimits of(int members) {
        long memory = Math.max(LEAST_MEMORY, MEMORY_PER_MEMBER * members);
        return new PeerLimits(memory, 32 << 20, LEAST_MEMORY / 2, Duration.ofSeconds(5), Duration.ofSeconds(5));
    }

    public PeerLimits withMemory(long bytes) {
        return new PeerLimits(bytes, bytesPerSecond, streamQueueBytes, handshakeTimeout, silence);
    }
}
