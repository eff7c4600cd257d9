package dev.afterglow.net.internal.common;

/**
 * The three ranges of link numbers. A number means something only to the node that gave it. A peer keeps its number
 * for as long as it is a peer; a guest or a source has a new one for each connection.
 */
public final class Links {
    /** The number of no link. */
    public static final int NONE = -1;

    /** Peers' numbers fit the two bytes that name the sender of a datagram. */
    public static final int PEER_RANGE = 1 << 16;

    private static final int RANGE = 1 << 29;

    private Links() {}

    public static boolean isPeer(int link) {
        return link >= 0 && link < PEER_RANGE;
    }

    /** Tells whether the other end follows this node. */
    public static boolean isGuest(int link) {
        return link / RANGE == 1;
    }

    /** Tells whether this node follows the other end. */
    public static boolean isSource(int link) {
        return link / RANGE == 2;
    }

    /** The number of a node's {@code count}th connection from a guest. */
    public static int guest(long count) {
        return RANGE + (int) (count % RANGE);
    }

    /** The number of a node's {@code count}th connection to a source. */
    public static int source(long count) {
        return 2 * RANGE + (int) (count % RANGE);
    }
}
