package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.ledger.internal.chain.MalformedException;

/** The part of a node that takes peers' frames of one kind. */
public interface FrameOwner {
    /**
     * Takes a frame, tag included, on the consensus thread. It must return at once.
     *
     * @throws MalformedException to have the frame counted against the peer
     */
    void onFrame(int peer, byte[] frame);
}
