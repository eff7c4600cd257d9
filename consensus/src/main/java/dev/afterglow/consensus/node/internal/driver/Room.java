package dev.afterglow.consensus.node.internal.driver;

import java.util.Map;

/**
 * A part of a node that runs beside consensus and talks to peers. It overrides what it needs. Calls come on the consensus
 * thread unless noted, and all but {@link #close} must return at once.
 */
public interface Room extends AutoCloseable {
    /** Returns the owners of this room's frames, by tag. Asked once. */
    default Map<Integer, FrameOwner> frames() {
        return Map.of();
    }

    /** The node starts. On the starter's thread, before any link is up. */
    default void start() {}

    /** A link came up, to a peer or a guest. What was sent on it before may have been lost. */
    default void onLinkUp(int link) {}

    default void onLinkDown(int link) {}

    /** The node has entered a run, or its execution an epoch. It may hear of one twice, and of the first before {@link #start}. */
    default void onEpoch(EpochView epoch) {}

    /** The chain store has committed more blocks. On the store's thread. */
    default void onCommitted() {}

    /** Returns once the room no longer uses the stores. On the closer's thread, whether or not the room has started. */
    @Override
    default void close() {}
}
