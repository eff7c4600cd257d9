package dev.afterglow.consensus.node.internal.driver;

import dev.afterglow.consensus.core.internal.message.Wire;
import dev.afterglow.ledger.internal.chain.MalformedException;
import java.util.Map;

/** Hands each frame to its one owner, by its first byte. The tags below {@link Wire#FIRST_NODE_TAG} are the core's. */
final class FrameRouter {
    private final FrameOwner core;
    private final Map<Integer, FrameOwner> others;

    FrameRouter(FrameOwner core, Map<Integer, FrameOwner> others) {
        this.core = core;
        this.others = Map.copyOf(others);
    }

    /** Tells whether a frame with a tag that is not the core's has an owner, and a length that the owner takes. */
    boolean hasTakerFor(int link, int tag, int length) {
        FrameOwner owner = others.get(tag);
        return owner != null && owner.admits(link, length);
    }

    /** Throws {@link MalformedException} if the frame has no owner, or its owner cannot read it. */
    void route(int peer, byte[] frame) {
        int tag = frame[0] & 0xff;
        FrameOwner owner = tag < Wire.FIRST_NODE_TAG ? core : others.get(tag);
        if (owner == null) {
            throw new MalformedException("no frame has the tag " + tag);
        }
        owner.onFrame(peer, frame);
    }
}
