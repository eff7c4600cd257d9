package dev.afterglow.net.internal.common;

import org.slf4j.LoggerFactory;

/**
 * Hears what a transport receives, on its event loop. A peer's messages and frames come only between its
 * {@link #onConnected} and {@link #onDisconnected}. The arrays are the listener's to keep.
 */
public interface TransportListener {
    /** How many of a frame's first bytes {@link #admitsFrame} sees, if it has that many. */
    int FRAME_HEAD = 48;
    /** A message that came in a datagram, reliable or not. */
    void onMessage(int peer, byte[] message);

    /** Tells whether a frame that has begun to arrive is wanted. One that is not is never held in memory. */
    default boolean admitsFrame(int peer, int length, byte[] head) {
        return true;
    }

    /** An admitted frame from the peer's stream, in the order sent. */
    void onFrame(int peer, byte[] frame);

    /** A burst of reads has ended: the time to work through what it brought. A flush follows. */
    default void onBurstEnd() {}

    /** The stream is up, and datagrams have passed in both directions. */
    default void onConnected(int peer) {}

    /** The link is gone, with any frames still on their way. */
    default void onDisconnected(int peer) {}

    /** Another method of this listener threw, or the transport met a bug of its own. */
    default void onFailure(Throwable cause) {
        LoggerFactory.getLogger(TransportListener.class).error("Unexpected failure on the network thread", cause);
    }
}
