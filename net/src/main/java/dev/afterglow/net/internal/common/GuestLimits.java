package dev.afterglow.net.internal.common;

import java.time.Duration;

/**
 * What all guests together may cost this node. None of it comes out of the peers' {@link PeerLimits}.
 *
 * @param seats how many may be connected at once; with 0, all are turned away
 * @param memoryBytes the budget for their frames, in both directions
 * @param sendBytesPerSecond the rate at which they are sent to; what peers are sent takes up to three quarters of it
 * @param receiveBytesPerSecond the rate at which they are read
 * @param patience how long a guest may leave a probe unanswered, and how long a source may be silent
 */
public record GuestLimits(
        int seats, long memoryBytes, long sendBytesPerSecond, long receiveBytesPerSecond, Duration patience) {
    public static final GuestLimits DEFAULT = new GuestLimits(64, 32 << 20, 32 << 20, 8 << 20, Duration.ofSeconds(20));

    public GuestLimits {
        if (seats < 0) throw new IllegalArgumentException("the seats for guests cannot be " + seats);
        if (memoryBytes <= 0 || sendBytesPerSecond <= 0 || receiveBytesPerSecond <= 0 || patience.toMillis() <= 0) {
            throw new IllegalArgumentException("every limit must be positive");
        }
    }

    public GuestLimits withSeats(int count) {
        return new GuestLimits(count, memoryBytes, sendBytesPerSecond, receiveBytesPerSecond, patience);
    }
}
