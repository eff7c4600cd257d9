package dev.afterglow.net.internal.common;

import java.time.Duration;

/**
 * What one peer may cost this node.
 *
 * @param bytesPerSecond the sustained rate taken from one peer, for datagrams and for its stream separately; half a
 *     second's worth may come at once
 * @param streamQueueBytes the most bytes of frames that wait to be sent to one peer
 * @param handshakes the most accepted connections that have yet to prove who they are
 * @param handshakeTimeout how long they have for it
 * @param silence how long a peer may send no datagram before its link is given up
 */
public record PeerLimits(
        long bytesPerSecond, long streamQueueBytes, int handshakes, Duration handshakeTimeout, Duration silence) {
    public static final PeerLimits DEFAULT =
            new PeerLimits(32 << 20, 32 << 20, 256, Duration.ofSeconds(5), Duration.ofSeconds(5));

    public PeerLimits {
        if (bytesPerSecond <= 0
                || streamQueueBytes <= 0
                || handshakes <= 0
                || handshakeTimeout.toMillis() <= 0
                || silence.toMillis() <= 0) {
            throw new IllegalArgumentException("every limit must be positive");
        }
    }
}
