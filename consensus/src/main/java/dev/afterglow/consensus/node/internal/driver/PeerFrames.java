package dev.afterglow.consensus.node.internal.driver;

/** The streams to this node's peers. Any thread may send. */
public interface PeerFrames {
    /** Returns false, with nothing sent, if the peer is not connected or its queue is full. */
    boolean send(int peer, byte[] frame);
}
