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

    /** The length of the longest frame of this kind that a correct peer sends. A longer one is never received. */
    default int mostBytes() {
        return 256;
    }

    /** Tells, on any thread, whether a frame of this kind that has begun to arrive is wanted. */
    default boolean admits(int link, int length) {
        return length <= mostBytes();
    }

    /** Returns the same owner, for frames that may be longer than a few numbers and hashes. */
    static FrameOwner upTo(int mostBytes, FrameOwner owner) {
        return new FrameOwner() {
            @Override
            public void onFrame(int peer, byte[] frame) {
                owner.onFrame(peer, frame);
            }

            @Override
            public int mostBytes() {
                return mostBytes;
            }
        };
    }
}
